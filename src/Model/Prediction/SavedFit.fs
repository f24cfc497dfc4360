namespace Copula.Model

/// What prediction needs of a fit or a check: the model, its estimates and their covariance, without the pairs.
[<Sealed; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type SavedFit internal (model: SavedModel, doubt: SavedDoubt option) =
    member internal _.Model: SavedModel = model
    member internal _.Doubt: SavedDoubt option = doubt

    /// The leading model and any others, with their shares.
    member internal _.Models: (SavedModel * float) list =
        (model, 1.0) :: (Option.toList doubt |> List.collect _.Others)

    member internal _.Tables: LandmarkTable list =
        Option.toList doubt |> List.collect (_.Landmarks >> Result.defaultValue [])

    member internal this.Plausible: string list =
        List.distinct
            [
                for one, _ in this.Models do
                    if doubt.IsSome then
                        Saving.familyName one
            ]

    member internal this.Display: string = Summary.text this

    /// The model in a line.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            let margins =
                this.Model.Margins
                |> Seq.map (fst >> string)
                |> Seq.distinct
                |> String.concat " and "

            Summary.ofLines
                [
                    $"A saved fit of the {this.Model.Family} copula, with {margins} margins."
                    if doubt.IsSome then
                        $"It is from a check, and its intervals span {Text.some this.Plausible}."
                ]

/// Saving a fit, and opening it again.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module SavedFit =
    /// What prediction needs of a fit. If the fit's intervals are from the bootstrap, this runs up to 200 replicates.
    let ofFit (fit: FitResult) : SavedFit = SavedFit(Saving.model fit, None)

    /// The saved fit as JSON, which `copula predict` reads.
    let toJson (saved: SavedFit) : string =
        SavedFitWriter.json saved.Model saved.Doubt

    /// Opens the text of `toJson` or of `copula fit --json` or `check --json`. A fit of a family of your own needs that family in the
    /// list; a built-in one needs none.
    let ofJson (families: Family list) (json: string) : Result<SavedFit, Problem> =
        Fail.catch (fun () -> SavedFitReader.json (families, []) json |> SavedFit)

    /// The same, for a fit with margins of your own.
    let ofJsonWith (families: Family list) (margins: Margin list) (json: string) : Result<SavedFit, Problem> =
        Fail.catch (fun () -> SavedFitReader.json (families, margins) json |> SavedFit)
