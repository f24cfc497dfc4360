namespace Copula.Model

/// Where the patients are in a table, and what its outcomes mean. Start from `PatientColumns.defaults`.
type PatientColumns =
    {
        /// The column of times.
        Time: string
        /// The column that says what ended each time.
        Outcome: string
        /// The outcomes that mean the event.
        Event: string list
        /// The outcomes that mean a dropout. Any other outcome is administrative censoring.
        Dropout: string list
        /// An R-style formula. Its effects on the event are estimated at each assumed tau. Put the treatment first.
        Covariates: string option
        /// The column of arms, whose curves are compared. By default the first covariate, if it has few values.
        Arm: string option
        /// The assumed taus hold only for the patients with this value in this column. The others' dropout is independent.
        Only: (string * string) option
        /// Only rows with these values in these columns are used; or with an operator, as in `Columns.Where`.
        Where: (string * string) list
        /// Further codes for a missing value, such as "-99"; or "age=99" for one column alone.
        Missing: string list
        /// The times are dates, counted in days from the date in this column.
        Origin: string option
        /// The order of day, month and year, where the dates themselves do not show it.
        DateOrder: DateOrder option
        /// What to do with events and dropouts at time zero, which are otherwise refused.
        ZeroTimes: ZeroTimes
    }

/// The default layout, and the columns that a layout needs.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module PatientColumns =
    /// The columns time and outcome, with the outcomes event and dropout.
    let defaults: PatientColumns =
        {
            Time = "time"
            Outcome = "outcome"
            Event = [ "event" ]
            Dropout = [ "dropout" ]
            Covariates = None
            Arm = None
            Only = None
            Where = []
            Missing = []
            Origin = None
            DateOrder = None
            ZeroTimes = ZeroTimes.Keep
        }

    let internal variables (columns: PatientColumns) : Terms.Variable list =
        Terms.variables (Terms.parse (defaultArg columns.Covariates ""))

    /// Whether the layout takes values from the column of this name.
    let internal reads (columns: PatientColumns) (name: string) : bool =
        columns.Time :: columns.Outcome :: Conditions.columns columns.Where
        @ List.choose id [ columns.Origin; columns.Arm; Option.map fst columns.Only ]
        // A formula that cannot be parsed is refused when the patients are read.
        @ (Fail.catch (fun () -> variables columns |> List.map _.Column)
           |> Result.defaultValue [])
        |> List.exists (Table.sameName name)

    /// Whether the layout reads the column of this name.
    let uses (columns: PatientColumns) (name: string) : bool =
        reads columns name || Adtte.needs (reads columns) name
