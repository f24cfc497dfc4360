namespace Copula.Model

/// What the data know of their design. The rest of it is in the design's folder.
type internal Scheme =
    {
        Design: Design
        /// On the command line and in saved fits.
        Name: string
        /// What a message calls one unit.
        Noun: string
        /// What a study's samples consist of.
        Units: Structure option -> string
        /// Why the ranks of the times say nothing of the copula, as when one time censors the other.
        WhyNoRanks: string option
        /// Why a time's censoring depends on another time.
        WhyDependentCensoring: string option
        /// For a methods paragraph: how the times were observed, unless side by side; and what two stages estimate.
        Observation: string option
        Stages: string
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Scheme =
    /// Times that run side by side, each under its own censoring.
    let sideBySide (design: Design) (name: string) : Scheme =
        {
            Design = design
            Name = name
            Noun = "pair"
            Units = fun _ -> $"{name} pairs"
            WhyNoRanks = None
            WhyDependentCensoring = None
            Observation = None
            Stages =
                "We estimated the margins first, and then the copula by maximum likelihood with the margins held fixed (Shih and Louis 1995)."
        }

/// What the data call a unit.
[<RequireQualifiedAccess; NoComparison>]
type internal UnitKey =
    /// The key of its row in a frame, or the place of its row in a table, from 0.
    | Row of obj
    | Id of string

/// One member of every pair, or every member of all clusters.
[<NoEquality; NoComparison>]
type internal Member =
    {
        Name: string
        Times: Times
        Covariates: Covariates
    }

/// Paired or clustered event times, with their censoring and covariates. Make them with `Pairs.ofFrame` or `Pairs.ofArrays`.
[<NoEquality; NoComparison; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type Pairs =
    internal
        {
            First: Member
            Second: Member
            /// For clusters: where each one's members start in First, and then their number. Second is the same as First.
            ClusterStarts: int[] option
            /// Each unit's sampling weight.
            Weights: float[] option
            /// For each pair, the member that it lacks, or −1. That member's time is censored at zero.
            Absent: int[] option
            Dependence: Covariates
            Scheme: Scheme
            /// Names some pairs in a message, such as "row 3, 17".
            Describe: int seq -> string
            Key: int -> UnitKey
            Notes: string list
            /// Why the design was chosen, if the pattern of the times chose it.
            Recognition: string option
            /// What that pattern says against the design, so that the results may be wrong.
            Doubts: string list
            /// Whether the first time was given as the earlier of the two events. First holds the first event alone.
            IsComposite: bool
            /// Whether a table of the pairs gives it so too.
            IsWrittenComposite: bool
        }

    /// The number of pairs or clusters.
    member this.Count: int =
        match this.ClusterStarts with
        | Some starts -> starts.Length - 1
        | None -> this.First.Times.Count

    /// Whether they have sampling weights.
    member this.IsWeighted: bool = this.Weights.IsSome

    /// How many members and events there are, if these are clusters or recurrent gaps.
    member this.Clusters: ClusterCounts option =
        this.ClusterStarts
        |> Option.map (fun _ ->
            {
                Clusters = this.Count
                Members = this.First.Times.Count
                Events = this.First.Times.Events
                Smallest = Seq.min (Seq.init this.Count this.SizeOf)
                Largest = this.LargestSize
            })

    /// What a message calls one unit.
    member internal this.Noun: string = this.Scheme.Noun

    member internal this.SizeOf(unit: int) : int =
        match this.ClusterStarts with
        | Some starts -> starts[unit + 1] - starts[unit]
        | None -> 2

    member internal this.LargestSize: int =
        let mutable largest = 0

        for unit in 0 .. this.Count - 1 do
            largest <- max largest (this.SizeOf unit)

        largest

    /// Where a unit stands in each of Members: a pair's one place, or those of a cluster's members.
    member internal this.MembersOf(unit: int) : int[] =
        match this.ClusterStarts with
        | Some starts -> Array.init (this.SizeOf unit) ((+) starts[unit])
        | None -> [| unit |]

    /// The unit of each place in one of Members.
    member internal this.UnitOfMembers() : int[] =
        let units = Array.init this.First.Times.Count id

        for starts in Option.toList this.ClusterStarts do
            for unit in 0 .. this.Count - 1 do
                Array.fill units starts[unit] (this.SizeOf unit) unit

        units

    /// The pairs that have member 0 or 1.
    member internal this.Having(index: int) : int[] =
        Vectors.indicesWhere this.Count (fun pair -> this.Absent.IsNone || this.Absent.Value[pair] <> index)

    /// Whether the times run side by side or one after the other.
    member this.Design: Design = this.Scheme.Design

    /// A sentence for a methods paragraph on how the times were observed, unless they ran side by side.
    member this.ObservationText: string option = this.Scheme.Observation

    /// A sentence on what a fit in two stages estimates in each.
    member this.StagesText: string = this.Scheme.Stages

    /// What the two members' times are called.
    member this.Names: string * string = this.First.Name, this.Second.Name

    /// The covariate formulas of the two margins; empty without covariates.
    member this.CovariateFormulas: string * string =
        this.First.Covariates.Coding.Formula, this.Second.Covariates.Coding.Formula

    /// The formula of the copula's first parameter; empty if it is constant.
    member this.DependenceFormula: string = this.Dependence.Coding.Formula

    /// Each factor in the formulas, and the level with which its coefficients compare the others.
    member this.ReferenceLevels: (string * string) list =
        [ this.First.Covariates; this.Second.Covariates; this.Dependence ]
        |> List.collect (fun covariates ->
            [
                for variable in Terms.variables (Terms.parse covariates.Coding.Formula) |> List.sortBy _.Label do
                    if
                        variable.Transform <> Terms.Stratum
                        && covariates.Coding.Levels.ContainsKey variable.Label
                    then
                        variable.Label, covariates.Coding.Levels[variable.Label].Head
            ])
        |> List.distinct

    /// What was left out or assumed in reading the pairs.
    member this.Warnings: string list = Option.toList this.Recognised @ this.Notes

    /// That the design was recognised from the data, or that they look like those of another design. It is also the
    /// first of the warnings.
    member this.Recognised: string option =
        match Option.toList this.Recognition @ this.Doubts with
        | [] -> None
        | sentences -> Some(String.concat " " sentences)

    member internal this.RecognisedBy(sentences: string) : Pairs =
        { this with
            Recognition = Some sentences
        }

    /// The same, with a doubt that is said before any result.
    member internal this.Leading(sentences: string) : Pairs =
        { this with
            Doubts = sentences :: this.Doubts
        }

    /// The names of the times and of the coefficients, as messages give them.
    member this.Labels: string list =
        [
            for one in this.Members do
                yield one.Name
                yield! one.Covariates.Names
            yield! this.Dependence.Names
        ]

    /// The pairs by which of their events were observed. In clusters, every two members are a pair.
    member this.Counts: Counts =
        // By whether the first and the second are events.
        let tally = Array.zeroCreate<int64> 4
        let first, second = this.First.Times, this.Second.Times

        match this.ClusterStarts with
        | None ->
            for i in 0 .. this.Count - 1 do
                let kind = 2 * Vectors.oneIf (first.IsEvent i) + Vectors.oneIf (second.IsEvent i)
                tally[kind] <- tally[kind] + 1L
        | Some starts ->
            for unit in 0 .. this.Count - 1 do
                let mutable events = 0

                for j in starts[unit] .. starts[unit + 1] - 1 do
                    let event = Vectors.oneIf (first.IsEvent j)
                    tally[2 + event] <- tally[2 + event] + int64 events
                    tally[event] <- tally[event] + int64 (j - starts[unit] - events)
                    events <- events + event

        let held (count: int64) : int =
            int (min count (int64 System.Int32.MaxValue))

        {
            Pairs = held (Array.sum tally)
            BothObserved = held tally[3]
            FirstOnly = held tally[2]
            SecondOnly = held tally[1]
            Neither = held tally[0]
        }

    member internal this.Members: Member[] =
        if this.ClusterStarts.IsSome then
            [| this.First |]
        else
            [| this.First; this.Second |]

    member internal this.IsCensored: bool =
        this.Members |> Array.exists (fun one -> one.Times.Events < one.Times.Count)

    member internal this.HasIntervals: bool =
        this.First.Times.HasIntervals || this.Second.Times.HasIntervals

    member internal this.HasEntry: bool =
        this.First.Times.Entry.IsSome || this.Second.Times.Entry.IsSome

    member internal this.HasCovariates: bool =
        not (this.First.Covariates.IsPlain && this.Second.Covariates.IsPlain)

    member internal this.HasStrata: bool =
        this.Members |> Array.exists _.Covariates.Strata.IsSome

    /// The same clusters with other members.
    member internal this.WithMembers(all: Member, starts: int[]) : Pairs =
        { this with
            First = all
            Second = all
            ClusterStarts = Some starts
        }

    /// The same covariates with other times.
    member internal this.WithTimes(first: Times, second: Times) : Pairs =
        { this with
            First = { this.First with Times = first }
            Second = { this.Second with Times = second }
        }

    /// These units, which may repeat.
    member internal this.Take(rows: int[]) : Pairs =
        let places =
            if this.ClusterStarts.IsSome then
                Array.collect this.MembersOf rows
            else
                rows

        let members =
            this.Members
            |> Array.map (fun one ->
                { one with
                    Times = one.Times.Take places
                    Covariates = one.Covariates.Take places
                })

        { this with
            First = members[0]
            Second = Array.last members
            ClusterStarts =
                this.ClusterStarts
                |> Option.map (fun _ -> Array.scan (+) 0 (Array.map this.SizeOf rows))
            Weights = this.Weights |> Option.map (Vectors.gather rows)
            Absent = this.Absent |> Option.map (fun absent -> Array.map (Array.get absent) rows)
            Dependence = this.Dependence.Take rows
            Describe = Seq.map (fun i -> rows[i]) >> this.Describe
            Key = Array.get rows >> this.Key
        }

    /// Each member of a cluster paired with the one before it. Pairs stay as they are.
    member internal this.Neighbours() : Pairs =
        if this.ClusterStarts.IsNone then
            this
        else
            let units = this.UnitOfMembers()

            let later =
                Vectors.indicesWhere units.Length (fun j -> j > 0 && units[j] = units[j - 1])

            let side (name: string) (places: int[]) : Member =
                {
                    Name = $"{this.First.Name} ({name})"
                    Times = this.First.Times.Take places
                    Covariates = this.First.Covariates.Take places
                }

            let first, second =
                side "one row" (Array.map (fun j -> j - 1) later), side "the next of its id" later

            { Pairs.Of(this.Scheme, first.Times, second.Times) with
                First = first
                Second = second
            }

    /// Plain pairs, numbered from 1 in messages and keyed from 0.
    static member internal Of(scheme: Scheme, first: Times, second: Times) : Pairs =
        {
            First =
                {
                    Name = "time1"
                    Times = first
                    Covariates = Covariates.none
                }
            Second =
                {
                    Name = "time2"
                    Times = second
                    Covariates = Covariates.none
                }
            ClusterStarts = None
            Weights = None
            Absent = None
            Dependence = Covariates.none
            Scheme = scheme
            Describe = fun pairs -> "pair " + Text.some (pairs |> Seq.map (fun i -> string (i + 1)))
            Key = box >> UnitKey.Row
            Notes = []
            Recognition = None
            Doubts = []
            IsComposite = false
            IsWrittenComposite = false
        }

    /// Plain clusters of these sizes, numbered from 1.
    static member internal OfClusters(scheme: Scheme, name: string, times: Times, sizes: int[]) : Pairs =
        let plain = Pairs.Of(scheme, times, times)

        { plain.WithMembers({ plain.First with Name = name }, Array.scan (+) 0 sizes) with
            Describe = fun clusters -> "cluster " + Text.some (clusters |> Seq.map (fun i -> string (i + 1)))
        }

    member internal this.Display: string = Summary.text this

    /// How many there are, and their events.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            let events =
                this.Members
                |> Seq.map (fun one -> $"""{Text.count one.Times.Events "event"} in {one.Name}""")

            let counts =
                $"{Text.count this.Count this.Noun} ({this.Scheme.Name}), with {Summary.list events}."

            Summary.concat [ Summary.ofLines [ counts ]; Summary.warnings this.Warnings ]
