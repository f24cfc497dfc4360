namespace Copula.Model

open System
open Copula.Model.Terms

/// How covariate values become a model's numeric columns.
type internal Coding =
    {
        /// The R-style formula; empty if there are no covariates.
        Formula: string
        /// The levels of each factor, by its label in the formula. The first is the reference.
        Levels: Map<string, string list>
    }

/// The groups that each have their own baseline.
[<NoEquality; NoComparison>]
type internal Strata =
    {
        /// Every combination of levels, such as "sex=F, site=2".
        Labels: string[]
        /// Each row's place among them.
        Of: int[]
    }

    /// The rows of each stratum.
    member this.Rows: int[][] =
        let rows = Array.init this.Labels.Length (fun _ -> ResizeArray<int>())
        this.Of |> Array.iteri (fun row stratum -> rows[stratum].Add row)
        rows |> Array.map _.ToArray()

/// The numeric columns of a formula, without an intercept.
[<NoEquality; NoComparison>]
type internal Covariates =
    {
        Coding: Coding
        Names: string[]
        Columns: float[][]
        Strata: Strata option
    }

    member this.IsEmpty: bool = this.Columns.Length = 0

    /// Whether there are neither columns nor strata, so that all rows have one distribution.
    member this.IsPlain: bool = this.IsEmpty && this.Strata.IsNone

    member this.Take(rows: int[]) : Covariates =
        { this with
            Columns = this.Columns |> Array.map (Vectors.gather rows)
            Strata =
                this.Strata
                |> Option.map (fun strata ->
                    { strata with
                        Of = Array.map (Array.get strata.Of) rows
                    })
        }

    /// These rows, and then those of the same formula in another table.
    member this.Append(other: Covariates) : Covariates =
        { this with
            Columns = Array.map2 Array.append this.Columns other.Columns
            Strata =
                (this.Strata, other.Strata)
                ||> Option.map2 (fun strata more ->
                    { strata with
                        Of = Array.append strata.Of more.Of
                    })
        }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Covariates =
    let maximumLevels: int = 100
    let private maximumStrata: int = 200
    let private maximumColumns: int = 200

    let none: Covariates =
        {
            Coding = { Formula = ""; Levels = Map.empty }
            Names = [||]
            Columns = [||]
            Strata = None
        }

    /// With one row a pair, the variable x is the column x or else the member's own, x1 or x2.
    let nameIn (table: Table) (suffix: string) (variable: Variable) : string option =
        [ variable.Column; variable.Column + suffix ]
        |> List.tryFind (fun name -> Table.has name table)

    /// A variable's column in a table that holds only the rows in use.
    type Source = Variable -> Table * string * Column

    let levelsOf (sources: Source list) (variable: Variable) : string list option =
        let isFactor =
            variable.Transform.IsFactor
            || variable.Transform.IsReference
            || variable.Transform.IsStratum

        let values =
            sources
            |> List.map (fun source -> source variable)
            |> List.filter (fun (_, _, column) -> isFactor || not column.IsNumbers)
            |> Seq.collect (fun (table, _, column) -> Cells.distinct (maximumLevels + 1) table.RowNumbers.Length column)
            |> Seq.distinctBy _.ToUpperInvariant()
            |> List.ofSeq

        // A column of numbers with a stray word is a mistake, not a factor.
        let numeric = values |> List.filter (Cells.tryNumber >> Option.isSome)

        if
            not isFactor
            && (variable.Transform <> Plain
                || (2 * numeric.Length >= values.Length && not (FactorLevels.areNumbered values)))
        then
            None
        elif values.Length > maximumLevels && variable.Transform.IsStratum then
            Fail.badInput $"{variable.Label} gives more than {maximumLevels} strata. Group them."
        elif values.Length > maximumLevels then
            Fail.badInput
                $"The factor '{variable.Column}' has more than {maximumLevels} levels. Group them, or give it as a number."
        elif values.Length < 2 then
            Fail.badInput
                $"The factor '{variable.Column}' has only the level '{Table.shorten values.Head}' in the rows used, which leave out missing values such as NA and null. Rename a level that is called so, or take the factor out of the formula."
        else
            // An enum's levels come in the order of its codes.
            let code (level: string) : float option =
                sources
                |> List.tryPick (fun source ->
                    match source variable with
                    | _, _, Labelled(codes, labels) ->
                        labels |> Array.tryFindIndex ((=) level) |> Option.map (Array.get codes)
                    | _ -> None)

            let levels =
                values |> List.sortBy (fun level -> code level, FactorLevels.sortKey level)

            match variable.Transform with
            | Reference wanted ->
                let isWanted (level: string) : bool =
                    Cells.matches wanted (Texts [| level |]) 0

                match List.partition isWanted levels with
                | [ reference ], others -> Some(reference :: others)
                | _ ->
                    Fail.badInput
                        $"relevel names '{Table.shorten wanted}', which is not one level of '{variable.Column}' in the rows used. Its levels are {Text.some (List.map Table.shorten levels)}."
            | _ -> Some levels

    /// Finds which variables are factors, and their levels over all the sources.
    let coding (formula: string) (sources: Source list) : Coding =
        {
            Formula = formula
            Levels =
                parse formula
                |> variables
                |> List.choose (fun variable ->
                    levelsOf sources variable |> Option.map (fun levels -> variable.Label, levels))
                |> Map.ofList
        }

    /// What is left of a level without its case, width, spaces, stops and accented letters, composed or not.
    let private skeleton (level: string) : string =
        let isAccented (i: int) : bool =
            (level[i] >= '\u00C0' && level[i] <= '\u036F')
            || (i + 1 < level.Length && level[i + 1] >= '\u0300' && level[i + 1] <= '\u036F')

        let narrow (letter: char) : char =
            if letter >= '\uFF01' && letter <= '\uFF5E' then
                char (int letter - 0xFEE0)
            else
                letter

        String
            [|
                for i in 0 .. level.Length - 1 do
                    if not (isAccented i) then
                        Char.ToUpperInvariant(narrow level[i])
            |]
        |> String.filter (fun letter -> not (Char.IsWhiteSpace letter || letter = '.' || letter = '_'))

    /// Warnings for levels that look like two spellings of one.
    let doubtfulLevels (coding: Coding) : string list =
        [
            for KeyValue(label, levels) in coding.Levels do
                for shared, alike in levels |> List.groupBy skeleton do
                    if
                        alike.Length > 1
                        && Seq.exists Char.IsLetter shared
                        && not (Seq.exists Char.IsDigit shared)
                    then
                        $"'{Table.shorten alike[0]}' and '{Table.shorten alike[1]}' are separate levels of '{label}'. If they mean the same, spell them alike."
        ]

    let private numeric (source: Source) (variable: Variable) : float[] =
        let table, name, column = source variable

        let values =
            Cells.numbers table name column
            |> match variable.Transform with
               | Logarithm -> Array.map log
               | SquareRoot -> Array.map sqrt
               | Power order -> Array.map (fun x -> pown x order)
               | _ -> id

        match values |> Array.tryFindIndex (fun x -> not (abs x < 1e100)) with
        | Some row ->
            Fail.badInput
                $"Row {table.RowNumbers[row]}: {variable.Label} has no finite value where '{name}' is {Cells.text column row}."
        | None -> values

    let private indicators (source: Source) (variable: Variable) (levels: string list) : (string * float[]) list =
        let table, name, column = source variable
        let rows = table.RowNumbers.Length

        let indicator (level: string) : float[] =
            let isLevel = Cells.matches level column
            Vectors.tabulate rows (fun row -> if isLevel row then 1.0 else 0.0)

        let columns =
            levels |> List.map (fun level -> variable.Label + level, indicator level)

        match
            Seq.init rows id
            |> Seq.tryFind (fun row -> columns |> List.forall (fun (_, values) -> values[row] = 0.0))
        with
        | Some row ->
            Fail.badInput $"'{Cells.excerpt column row}' is not a level of '{name}'. Its levels are {Text.some levels}."
        | None -> columns

    let private isStratum (variable: Variable) : bool = variable.Transform = Stratum

    /// Fails for strata that each hold one pair or cluster. Without ids, each row is a pair.
    let requireSharedStrata (formula: string) (id: string option) (table: Table) : unit =
        for variable in parse formula |> variables |> List.filter isStratum do
            for name in Option.toList (nameIn table "1" variable) do
                let column = Table.find "" name table
                let ids = id |> Option.map (fun name -> Table.find "Correct `Id`." name table)

                let units =
                    Vectors.indicesWhere table.RowNumbers.Length (Cells.isMissing column >> not)
                    |> Array.map (fun row ->
                        Cells.text column row, ids |> Option.fold (fun _ cells -> Cells.text cells row) (string row))
                    |> Array.distinct

                if units.Length > 1 && (Array.distinctBy fst units).Length = units.Length then
                    Fail.badInput
                        $"{variable.Label} gives each pair or cluster a baseline to itself, which leaves no dependence to estimate. The copula already joins its members: take {variable.Label} out of the formula."

    let private strataOf (coding: Coding) (source: Source) (terms: Term list) : Strata option =
        for term in terms |> List.filter (fun term -> term.Length > 1) do
            let stratum = List.find isStratum term

            Fail.badInput
                $"{stratum.Label} cannot be part of an interaction. For an effect in each stratum, write \"x:factor({stratum.Column}) + {stratum.Label}\"."

        let one (variable: Variable) : Strata =
            let levels = defaultArg (coding.Levels.TryFind variable.Label) []

            if levels.IsEmpty then
                Fail.badInput $"{variable.Label} has no levels."

            let columns = indicators source variable levels |> List.map snd |> Array.ofList

            {
                Labels = [| for level in levels -> $"{variable.Column}={level}" |]
                Of =
                    Array.init columns[0].Length (fun row ->
                        columns |> Array.findIndex (fun indicator -> indicator[row] = 1.0))
            }

        let crossed (outer: Strata) (inner: Strata) : Strata =
            if outer.Labels.Length * inner.Labels.Length > maximumStrata then
                Fail.badInput $"The formula '{coding.Formula}' gives more than {maximumStrata} strata."

            {
                Labels = [| for a, b in Array.allPairs outer.Labels inner.Labels -> $"{a}, {b}" |]
                Of = Array.map2 (fun a b -> a * inner.Labels.Length + b) outer.Of inner.Of
            }

        if terms.IsEmpty then
            None
        else
            Some(terms |> List.map (List.head >> one) |> List.reduce crossed)

    /// As in R, a factor in a term drops its reference level if the rest of that term is in the model.
    let buildWithStrata (coding: Coding) (source: Source) : Covariates =
        let strata, terms = parse coding.Formula |> List.partition (List.exists isStratum)
        let present = Set.empty :: List.map Set.ofList terms

        let columnsOf (term: Term) (variable: Variable) : (string * float[]) list =
            match coding.Levels.TryFind variable.Label with
            | None -> [ variable.Label, numeric source variable ]
            | Some levels when List.contains (Set.remove variable (Set.ofList term)) present ->
                List.tail (indicators source variable levels)
            | Some levels -> indicators source variable levels

        let limited (count: int) : unit =
            if count > maximumColumns then
                Fail.badInput $"The formula '{coding.Formula}' gives more than {maximumColumns} coefficients."

        let product (left: (string * float[]) list) (right: (string * float[]) list) : (string * float[]) list =
            limited (left.Length * right.Length)

            [
                for b, y in right do
                    for a, x in left -> $"{a}:{b}", Array.map2 (*) x y
            ]

        let add (columns: (string * float[]) list) (term: Term) : (string * float[]) list =
            let all = columns @ (term |> List.map (columnsOf term) |> List.reduce product)
            limited all.Length
            all

        let names, columns = List.fold add [] terms |> Array.ofList |> Array.unzip

        {
            Coding = coding
            Names = names
            Columns = columns
            Strata = strataOf coding source strata
        }

    /// The same for a formula that can have no strata.
    let build (coding: Coding) (source: Source) : Covariates =
        for variable in parse coding.Formula |> variables |> List.filter isStratum do
            Fail.badInput
                $"{variable.Label} is only for the km or cox margins of pairs and clusters. In '{coding.Formula}', write factor({variable.Column})."

        buildWithStrata coding source

    /// The columns less their means, and the means. Centring keeps a fit well conditioned.
    let centre (columns: float[][]) : float[][] * float[] =
        let means = Array.map Vectors.mean columns

        Array.map2
            (fun (column: float[]) mean -> Vectors.tabulate column.Length (fun i -> column[i] - mean))
            columns
            means,
        means

    /// Fails if a centred column is constant, or a combination of those before it.
    let requireFullRank (place: string) (advice: string) (names: string[]) (centred: float[][]) : unit =
        let gram = centred |> Array.map (fun x -> centred |> Array.map (Vectors.dot x))

        for k in
            0 .. (if (Dense.cholesky gram).IsSome then
                      -1
                  else
                      names.Length - 1) do
            if Array.min centred[k] = Array.max centred[k] then
                Fail.badInput
                    $"The covariate '{names[k]}' is constant {place}, so its effect cannot be estimated. {advice}"
            elif (Dense.cholesky (Dense.select [| 0..k |] gram)).IsNone then
                let earlier = String.Join(", ", names[.. k - 1])
                Fail.badInput $"The covariate '{names[k]}' is collinear with {earlier} {place}. {advice}"
