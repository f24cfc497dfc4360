/// The share who can have the first event, as a parameter of the first margin.
module internal Copula.Model.CureShare

/// Without those who were censored after the last event, who are all but known to be cured.
let untilLastEvent (data: MarginData) : MarginData =
    let seen = data.Times.LastSeen()

    let last =
        Vectors.gather (Vectors.indicesWhere seen.Length data.Times.IsEvent) seen
        |> Array.max

    let rows = Vectors.indicesWhere seen.Length (fun i -> seen[i] <= last)

    { data with
        Times = data.Times.Take rows
        Covariates = data.Covariates.Take rows
        PairOf = rows |> Array.map (Array.get data.PairOf)
    }

/// The margin with this share, or else with one that is estimated. A plugged-in margin has allowed for it already.
let add (known: float option) (model: MarginModel) : MarginModel =
    let index, times = model.Offset + model.Unknowns.Length, model.Data.Times
    let start = defaultArg known (0.5 + 0.45 * float times.Events / float times.Count)

    let share =
        { Unknown.Of(Place.Further 0, Parameter.between "susceptible" 0.0 1.0, start) with
            Treatment = known |> Option.fold (fun _ -> Treatment.Fixed) Treatment.Free
            Lower = 1e-6
        }

    let place (inputs: Inputs) (slots: int[]) : Placed =
        { model.Placement.Place inputs slots with
            Share = Some(inputs.Add(Source.Free index))
        }

    { model with
        Unknowns = Array.append model.Unknowns [| share |]
        Placement = if model.PlugIn.IsSome then model.Placement else { model.Placement with HasShare = true; Place = place }
        Fitted = fun point -> { model.Fitted point with Susceptible = point.Dense[index] }
    }
