namespace Copula.Model

/// How many pairs there are, by which of their events were observed.
type Counts =
    {
        /// All the pairs used.
        Pairs: int
        /// Both events were observed, exactly or within an interval.
        BothObserved: int
        /// Only the first member's event was observed.
        FirstOnly: int
        /// Only the second member's event was observed.
        SecondOnly: int
        /// Both members are right-censored.
        Neither: int
    }

/// What the data know of their design. The rest of it is in the design's folder.
type internal Scheme =
    {
        Design: Design
        /// On the command line and in saved fits.
        Name: string
        /// Why the ranks of the times say nothing of the copula, as when one time censors the other.
        WhyNoRanks: string option
    }

/// What the data call a unit.
[<RequireQualifiedAccess; NoComparison>]
type internal UnitKey =
    /// The key of its row in a frame, or the number of its row in a table.
    | Row of obj
    | Id of string

/// One member of every pair.
[<NoEquality; NoComparison>]
type internal Member =
    {
        Name: string
        Times: Times
        Covariates: Covariates
    }

/// Paired event times, with their censoring and covariates. Make them with `Pairs.ofFrame` or `Pairs.ofArrays`.
[<NoEquality; NoComparison; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type Pairs =
    internal
        {
            First: Member
            Second: Member
            Dependence: Covariates
            Scheme: Scheme
            /// Names some pairs in a message, such as "row 3, 17".
            Describe: int seq -> string
            Key: int -> UnitKey
            Notes: string list
            /// What the pattern of the times says of their design.
            Foremost: string list
        }

    /// The number of pairs.
    member this.Count: int = this.First.Times.Count

    /// Whether the times run side by side or one after the other.
    member this.Design: Design = this.Scheme.Design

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
        |> List.collect (fun own -> [ for KeyValue(factor, levels) in own.Coding.Levels -> factor, levels.Head ])
        |> List.distinct

    /// What was left out or assumed in reading the pairs.
    member this.Warnings: string list = Option.toList this.Recognised @ this.Notes

    /// What must be said before any result: that the design was recognised from the data, or that they look like
    /// those of another design. It is also the first of the warnings.
    member this.Recognised: string option =
        if this.Foremost.IsEmpty then
            None
        else
            Some(String.concat " " this.Foremost)

    /// The same, with this said first.
    member internal this.Leading(sentences: string) : Pairs =
        { this with
            Foremost = sentences :: this.Foremost
        }

    /// The pairs by which of their events were observed.
    member this.Counts: Counts =
        let first, second = this.First.Times, this.Second.Times

        let both =
            (Vectors.indicesWhere this.Count (fun i -> first.IsEvent i && second.IsEvent i)).Length

        {
            Pairs = this.Count
            BothObserved = both
            FirstOnly = first.Events - both
            SecondOnly = second.Events - both
            Neither = this.Count - first.Events - second.Events + both
        }

    member internal this.Members: Member[] = [| this.First; this.Second |]

    member internal this.IsCensored: bool =
        this.First.Times.Events + this.Second.Times.Events < 2 * this.Count

    member internal this.HasIntervals: bool =
        this.First.Times.HasIntervals || this.Second.Times.HasIntervals

    member internal this.HasEntry: bool =
        this.First.Times.Entry.IsSome || this.Second.Times.Entry.IsSome

    member internal this.HasCovariates: bool =
        not (this.First.Covariates.IsEmpty && this.Second.Covariates.IsEmpty)

    /// The same covariates with other times.
    member internal this.WithTimes(first: Times, second: Times) : Pairs =
        { this with
            First = { this.First with Times = first }
            Second = { this.Second with Times = second }
        }

    /// These pairs, which may repeat.
    member internal this.Take(rows: int[]) : Pairs =
        let cut (one: Member) : Member =
            { one with
                Times = one.Times.Take rows
                Covariates = one.Covariates.Take rows
            }

        { this with
            First = cut this.First
            Second = cut this.Second
            Dependence = this.Dependence.Take rows
            Describe = Seq.map (fun i -> rows[i]) >> this.Describe
            Key = Array.get rows >> this.Key
        }

    /// Plain pairs, numbered from 1.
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
            Dependence = Covariates.none
            Scheme = scheme
            Describe = fun pairs -> "pair " + Text.some (pairs |> Seq.map (fun i -> string (i + 1)))
            Key = fun i -> UnitKey.Row(i + 1)
            Notes = []
            Foremost = []
        }

    member internal this.Display: string = Summary.text this

    /// How many there are, and their events.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            let events =
                this.Members
                |> Seq.map (fun one -> $"""{Text.count one.Times.Events "event"} in {one.Name}""")

            Summary.concat
                [
                    Summary.ofLines
                        [
                            $"""{Text.count this.Count "pair"} ({this.Scheme.Name}), with {String.concat " and " events}."""
                        ]
                    Summary.warnings this.Warnings
                ]
