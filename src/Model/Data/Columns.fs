namespace Copula.Model

/// What to do with events at time zero, which have no parametric density.
[<RequireQualifiedAccess>]
type ZeroTimes =
    /// Leave them. A parametric margin then refuses the data.
    | Keep
    /// Move them to this time.
    | Replace of time: float
    /// Leave their pairs out, with a warning.
    | Drop

    member internal this.Validate() : unit =
        match this with
        | Replace time when not (time > 0.0 && System.Double.IsFinite time) ->
            Fail.badInput $"`ZeroTimes` must be a positive time or 'drop', not {Text.number time}."
        | _ -> ()

/// What to do with a member that has no partner.
[<RequireQualifiedAccess>]
type Singletons =
    /// It counts in its margin.
    | Keep
    /// It is left out, with a warning.
    | Drop

/// Where the pairs are in a table, and what its values mean. Start from `Columns.defaults`.
type Columns =
    {
        /// One row a pair: the first member's time. By default "time1".
        Time1: string option
        /// The first member's status, or "none" if nothing is censored. By default "status1".
        Status1: string option
        /// The second member's time. By default "time2".
        Time2: string option
        /// The second member's status, or "none" if nothing is censored. By default "status2".
        Status2: string option
        /// The last time at which the first member was event-free, in place of its time.
        Left1: string option
        /// The time by which the first member had its event.
        Right1: string option
        /// The last time at which the second member was event-free, in place of its time.
        Left2: string option
        /// The time by which the second member had its event.
        Right2: string option
        /// The first member's time at entry to the study.
        Entry1: string option
        /// The second member's time at entry to the study.
        Entry2: string option
        /// One row a member: the column that is the same for the two rows of a pair.
        Id: string option
        /// A member's time. By default "time".
        Time: string option
        /// A member's status, or "none" if nothing is censored. By default "status".
        Status: string option
        /// The last time at which a member was event-free, in place of its time.
        Left: string option
        /// The time by which a member had its event.
        Right: string option
        /// A member's time at entry to the study.
        Entry: string option
        /// The column that orders the two rows of a pair, ascending. Without it they keep the table's order.
        Member: string option
        /// The value of the member column that comes first.
        First: string option
        /// With First: the value of the member column that comes second. Rows of other members are not used.
        Second: string option
        /// The status value that means "observed", where it is not 1, true or yes. Any other value is censoring.
        Event: string option
        /// More status values that mean "observed", beside Event.
        Events: string list
        /// Only rows with these values in these columns are used. A column's name may end in !=, &lt;, &lt;=, &gt;, &gt;= or
        /// " in", as in ("age >=", "50") and ("arm in", "A,B").
        Where: (string * string) list
        /// Further codes for a missing value, such as "-99"; or "age=99" for one column alone.
        Missing: string list
        /// The times are dates, counted in days from the date in this column. With one row a pair, x also finds x1 and x2.
        Origin: string option
        /// The order of day, month and year, where the dates themselves do not show it.
        DateOrder: DateOrder option
        /// An R-style formula for both margins. With one row a pair, x also finds the columns x1 and x2.
        Covariates: string option
        /// A formula for the first margin, in place of Covariates.
        Covariates1: string option
        /// A formula for the second margin, in place of Covariates.
        Covariates2: string option
        /// An R-style formula for the copula's first parameter.
        Dependence: string option
        /// How the times are observed. By default they are parallel, unless they are unmistakably semi-competing.
        Design: Design
        /// Semi-competing times: the first is the earlier of the two events, as progression-free survival is.
        Composite: bool
        /// What to do with events at time zero.
        ZeroTimes: ZeroTimes
        /// Recurrent gaps: the time at which each starts, with Stop, in place of Time.
        Start: string option
        /// The time at which each gap stops.
        Stop: string option
        /// The column with the number of copies that each pair or cluster stands for.
        Counts: string option
        /// The column with each pair's or cluster's sampling weight. Standard errors are then a sandwich's.
        Weights: string option
        /// What to do with a member that has no partner. None drops it from pairs, and keeps it among clusters.
        Singletons: Singletons option
    }

/// The default layout, and the columns that a layout needs.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Columns =
    /// One row a pair, in the columns time1, status1, time2 and status2.
    let defaults: Columns =
        {
            Time1 = None
            Status1 = None
            Time2 = None
            Status2 = None
            Left1 = None
            Right1 = None
            Left2 = None
            Right2 = None
            Entry1 = None
            Entry2 = None
            Id = None
            Time = None
            Status = None
            Left = None
            Right = None
            Entry = None
            Member = None
            First = None
            Second = None
            Event = None
            Events = []
            Where = []
            Missing = []
            Origin = None
            DateOrder = None
            Covariates = None
            Covariates1 = None
            Covariates2 = None
            Dependence = None
            Design = Automatic
            Composite = false
            ZeroTimes = ZeroTimes.Keep
            Start = None
            Stop = None
            Counts = None
            Weights = None
            Singletons = None
        }

    /// The columns of one member's time. The suffix is "1" or "2", or empty with one row a member.
    type internal OfMember =
        {
            Suffix: string
            TimeColumn: string option
            StatusColumn: string option
            LeftColumn: string option
            RightColumn: string option
            EntryColumn: string option
        }

        member this.Named: string list =
            List.choose
                id
                [
                    this.TimeColumn
                    this.StatusColumn
                    this.LeftColumn
                    this.RightColumn
                    this.EntryColumn
                ]

    let internal ofMember (suffix: string) (columns: Columns) : OfMember =
        let pick (first: string option) (second: string option) (each: string option) : string option =
            match suffix with
            | "1" -> first
            | "2" -> second
            | _ -> each

        {
            Suffix = suffix
            TimeColumn = pick columns.Time1 columns.Time2 columns.Time
            StatusColumn = pick columns.Status1 columns.Status2 columns.Status
            LeftColumn = pick columns.Left1 columns.Left2 columns.Left
            RightColumn = pick columns.Right1 columns.Right2 columns.Right
            EntryColumn = pick columns.Entry1 columns.Entry2 columns.Entry
        }

    /// The formulas of the first margin, the second margin and the dependence.
    let internal formulas (columns: Columns) : string[] =
        [|
            Option.orElse columns.Covariates columns.Covariates1
            Option.orElse columns.Covariates columns.Covariates2
            columns.Dependence
        |]
        |> Array.map (Option.defaultValue "")

    /// A test of whether the layout takes values from a column of this name.
    let internal reads (columns: Columns) : string -> bool =
        let names =
            [
                for suffix in (if columns.Id.IsSome then [ "" ] else [ "1"; "2" ]) do
                    let layout = ofMember suffix columns
                    yield! layout.Named
                    // It is read even if it was not named, to warn that it has no effect.
                    "entry" + suffix

                    if layout.LeftColumn.IsNone then
                        defaultArg layout.TimeColumn (defaultArg columns.Stop ("time" + suffix))
                        defaultArg layout.StatusColumn ("status" + suffix)

                    for origin in Option.toList columns.Origin do
                        origin
                        origin + suffix

                    for formula in formulas columns do
                        for variable in Terms.variables (Terms.parse formula) do
                            variable.Column
                            variable.Column + suffix
                yield!
                    List.choose
                        id
                        [
                            columns.Id
                            columns.Member
                            columns.Start
                            columns.Stop
                            columns.Counts
                            columns.Weights
                        ]
                yield! Conditions.columns columns.Where
            ]

        // A status beside intervals is read even if it was not named, to warn that it has no effect.
        let unnamedStatuses =
            [ ""; "1"; "2" ]
            |> List.filter (fun suffix ->
                let layout = ofMember suffix columns
                layout.LeftColumn.IsSome && layout.StatusColumn.IsNone)

        fun (name: string) ->
            names |> List.exists (Table.sameName name)
            || unnamedStatuses |> List.exists (fun suffix -> Statuses.isUsualName suffix name)

    /// A test of whether the layout may use a column of this name, so that a reader can skip the rest.
    let uses (columns: Columns) : Result<string -> bool, Problem> =
        Fail.catch (fun () ->
            let isRead = reads columns
            fun (name: string) -> isRead name || Adtte.needs isRead name)
