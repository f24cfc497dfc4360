/// The terms of an R-style covariate formula, such as "a*b + log(c)".
module internal Copula.Model.Terms

open System
open System.Text.RegularExpressions

type Transform =
    | Plain
    | Factor
    /// A factor with this level as its reference.
    | Reference of level: string
    | Logarithm
    | SquareRoot
    | Power of int
    /// A baseline for each level, in place of coefficients.
    | Stratum

/// One column, as the formula uses it. The label is how coefficients name it.
type Variable =
    {
        Column: string
        Transform: Transform
        Label: string
    }

/// The variables of a main effect or an interaction.
type Term = Variable list

let private maximumLength = 2000
let private maximumTerms = 200
let private maximumDepth = 20

let private isInName (letter: char) : bool =
    Char.IsLetterOrDigit letter
    || letter = '_'
    || letter = '.'
    || Char.GetUnicodeCategory letter = Globalization.UnicodeCategory.NonSpacingMark

/// Names in backticks, runs of the letters of a name, and single symbols.
let private tokens (formula: string) : string list =
    let rec endOfName (i: int) : int =
        if i < formula.Length && isInName formula[i] then
            endOfName (i + 1)
        else
            i

    let next (start: int) : (string * int) option =
        if start = formula.Length then
            None
        else
            let closing =
                if formula[start] = '`' then
                    formula.IndexOf('`', start + 1)
                else
                    -1

            let stop =
                if closing > start + 1 then
                    closing + 1
                else
                    max (start + 1) (endOfName start)

            Some(formula[start .. stop - 1], stop)

    List.unfold next 0 |> List.filter (String.IsNullOrWhiteSpace >> not)

let private (|Name|_|) (token: string) : string option =
    if token.Length > 2 && token[0] = '`' then
        Some(token.Trim '`')
    elif Char.IsLetter token[0] || token[0] = '_' || token[0] = '.' then
        Some token
    else
        None

let private (|Small|_|) (token: string) : int option =
    if token.Length = 1 && token[0] >= '1' && token[0] <= '9' then
        Some(int token)
    else
        None

let private tidy (terms: Term list) : Term list =
    let distinct = terms |> List.distinctBy Set.ofList

    if distinct.Length > maximumTerms then
        Fail.badInput $"The formula expands to more than {maximumTerms} terms. Use fewer interactions."

    distinct

let private interact (left: Term list) (right: Term list) : Term list =
    tidy
        [
            for a in left do
                for b in right -> List.distinct (a @ b)
        ]

let private cross (left: Term list) (right: Term list) : Term list =
    tidy (left @ right @ interact left right)

/// The formula with each relevel(C, V) as (C), and each C's reference level, which then holds wherever C stands.
/// R's relevel(factor(C), ref = "V") is read too.
let private releveled (formula: string) : string * Map<string, string> =
    if not (formula.Contains "relevel") then
        formula, Map.empty
    else
        let name = @"\s*(?<column>`[^`]+`|[\w.]+)\s*"

        let call =
            Regex(
                $@"\brelevel\s*\((\s*(as\.)?factor\({name}\)\s*|{name}),\s*(ref\s*=\s*)?"
                + @"((?<quote>[""'`])(?<level>.*?)\k<quote>|(?<level>[^()\s][^()]*?))\s*\)"
            )

        let references =
            [
                for one in call.Matches formula -> one.Groups["column"].Value.Trim '`', one.Groups["level"].Value
            ]

        for column, levels in List.distinct references |> List.countBy fst do
            if levels > 1 then
                Fail.badInput $"The formula '{formula}' gives '{column}' more than one reference level. Keep one."

        call.Replace(formula, "(${column})"), Map.ofList references

type private Parsed = Term list * string list

/// The terms in R's order: main effects, then interactions of two, and so on.
let parse (formula: string) : Term list =
    if formula.Length > maximumLength then
        Fail.badInput $"The formula has {formula.Length} characters; the limit is {maximumLength}."

    let unexpected (rest: string list) : 'T =
        let place =
            if rest.IsEmpty then
                "it ends too soon"
            else
                $"'{rest.Head}' is not expected there"

        Fail.badInput
            $"Cannot read the formula '{formula}': {place}. Join column names with +, * or :, as in \"a*b + log(c) + factor(d) + I(e^2) + relevel(f, low)\". Put a name with spaces between backticks."

    let plain, references = releveled formula

    let variable (column: string) (transform: Transform) (label: string) : Term list =
        [
            [
                {
                    Column = column
                    Transform =
                        match transform, references.TryFind column with
                        | (Plain | Factor), Some level -> Reference level
                        | _ -> transform
                    Label = label
                }
            ]
        ]

    let rec chain
        (operators: (string * (Term list -> Term list -> Term list)) list)
        (operand: string list -> Parsed)
        (terms: Term list, rest: string list)
        : Parsed =
        match operators |> List.tryFind (fun (symbol, _) -> List.tryHead rest = Some symbol) with
        | Some(_, join) ->
            let next, after = operand rest.Tail
            chain operators operand (join terms next, after)
        | None -> terms, rest

    let rec sum (depth: int) (input: string list) : Parsed =
        let without (all: Term list) (removed: Term list) : Term list =
            all
            |> List.filter (fun term -> not (removed |> List.exists (fun other -> Set.ofList other = Set.ofList term)))

        let interaction (input: string list) : Parsed =
            power depth input |> chain [ ":", interact ] (power depth)

        let product (input: string list) : Parsed =
            interaction input |> chain [ "*", cross ] interaction

        product input |> chain [ "+", (fun a b -> tidy (a @ b)); "-", without ] product

    and power (depth: int) (input: string list) : Parsed =
        match atom depth input with
        | terms, "^" :: Small order :: rest when terms.Length > 1 ->
            List.replicate order terms |> List.reduce cross, rest
        | parsed -> parsed

    and atom (depth: int) (input: string list) : Parsed =
        match input with
        | ("factor" | "as.factor") :: "(" :: Name column :: ")" :: rest ->
            variable column Factor $"factor({column})", rest
        | "strata" :: "(" :: Name column :: "," :: rest ->
            let others, after = atom depth ("strata" :: "(" :: rest)
            tidy (variable column Stratum $"strata({column})" @ others), after
        | "strata" :: "(" :: Name column :: ")" :: rest -> variable column Stratum $"strata({column})", rest
        | "log" :: "(" :: Name column :: ")" :: rest -> variable column Logarithm $"log({column})", rest
        | "sqrt" :: "(" :: Name column :: ")" :: rest -> variable column SquareRoot $"sqrt({column})", rest
        | "I" :: "(" :: Name column :: "^" :: Small order :: ")" :: rest ->
            variable column (Power order) $"I({column}^{order})", rest
        | Name column :: rest -> variable column Plain column, rest
        | "(" :: _ when depth = maximumDepth ->
            Fail.badInput $"The formula has brackets nested more than {maximumDepth} deep. Remove some."
        | "(" :: inside ->
            match sum (depth + 1) inside with
            | terms, ")" :: rest -> terms, rest
            | _, rest -> unexpected rest
        | rest -> unexpected rest

    match tokens plain with
    | []
    | [ "1" ]
    | [ "~"; "1" ] -> []
    | "~" :: input
    | input ->
        match sum 0 input with
        | terms, [] -> terms |> List.sortBy List.length
        | _, rest -> unexpected rest

let variables (terms: Term list) : Variable list = terms |> List.concat |> List.distinct
