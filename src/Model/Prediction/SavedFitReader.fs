/// A saved model from JSON. Nothing in the text is trusted: all that prediction relies on is checked here.
module internal Copula.Model.SavedFitReader

open System
open System.Text.Json

let private numbers (count: int) (field: JsonField) : float[] =
    field.Exactly count |> Array.map _.Number

let private texts (field: JsonField) : string list =
    [ for item in field.Items -> item.Text ]

/// Numbers that are not negative and never fall.
let private rising (isStrict: bool) (field: JsonField) : float[] =
    let values = field.Items |> Array.map _.Time

    field.Require(
        values
        |> Array.pairwise
        |> Array.forall (fun (a, b) -> a < b || (a = b && not isStrict)),
        "must be in increasing order"
    )

    values

/// The formula's columns and strata, for no rows.
let outlineOf (coding: Coding) : Covariates =
    Covariates.buildWithStrata coding (fun variable -> Table.ofColumns [], variable.Column, Numbers [||])

let private covariates (field: JsonField) : SavedCovariates =
    let levels (label: string, listed: JsonField) : string * string list =
        listed.Require(
            listed.Items.Length >= 2 && listed.Items.Length <= Covariates.maximumLevels,
            "has too few or too many levels"
        )

        label, texts listed

    let coding =
        {
            Formula = field["formula"].Text
            Levels = field["levels"].Fields |> List.map levels |> Map.ofList
        }

    let names = Array.ofList (texts field["columns"])

    match Fail.catch (fun () -> outlineOf coding) with
    | Ok built -> field["columns"].Require(built.Names = names, "are not those of the formula and its levels")
    | Error _ -> field["formula"].Damaged "cannot be read"

    {
        Coding = coding
        Names = names
        Centres = numbers names.Length field["centres"]
        Least = numbers names.Length field["least"]
        Greatest = numbers names.Length field["greatest"]
    }

let private oneMember (field: JsonField) : SavedMember =
    {
        Name = field["name"].Text
        Covariates = covariates field["covariates"]
        FirstEntry = field["firstEntry"].Time
        LastTime = field["lastTime"].Time
        GridEnd = field["gridEnd"].Time
    }

/// Only a stratum may have no events.
let private curve (isStratum: bool) (field: JsonField) : StepCurve =
    let times = rising true field["times"]

    let along (name: string) : float[] =
        field[name].Exactly times.Length |> ignore
        rising false field[name]

    let hazard, positions = along "hazard", along "positions"
    let flat = Array.init times.Length (StepCurves.previous hazard)
    let before = field.TryGet "before" |> Option.fold (fun _ _ -> along "before") flat
    let zeroAt = field["zeroAt"].Optional _.Time

    field.Require(
        Seq.forall (fun k -> flat[k] <= before[k] && before[k] <= hazard[k]) (Seq.init times.Length id),
        "has a hazard that does not rise"
    )

    for last in Option.toList (Array.tryLast positions) do
        field["positions"]
            .Require(
                last = floor last
                && (last >= 1.0 || Array.last hazard = 0.0)
                && last <= float times.Length,
                "must end at a knot"
            )

    field["zeroAt"]
        .Require(
            zeroAt
            |> Option.fold
                (fun _ last -> times |> Array.forall (fun time -> time < last))
                (isStratum || times.Length > 0),
            "must come after the last of the times"
        )

    {
        Times = times
        Hazard = hazard
        Before = before
        Positions = positions
        ZeroAt = zeroAt
        FromIntervals = field["fromIntervals"].Flag
    }

let private margin (defined: Margin list) (field: JsonField) : Margin * SavedBaseline =
    let name, check = field["margin"].Text, field.TryGet "check"

    let kind =
        if check.IsNone then
            field["margin"].Choice [ for known in Margin.all -> known.Name, known ]
        else
            defined
            |> List.tryFind (fun candidate -> candidate.Name = name)
            |> Option.defaultWith (fun () ->
                Fail.badInput
                    $"This fit has the margin '{name}', which its author defined, and a file cannot hold a margin's formulas. Define the margin as it was for the fit, and give it when the file is opened.")

    match kind.Kind with
    | MarginKind.Smooth smooth ->
        let knots =
            if smooth.Candidates.IsNone then
                [||]
            else
                rising true (field.TryGet "knots" |> Option.defaultWith (fun () -> field["cuts"]))

        field.Require(knots |> Array.forall ((<) 0.0), "has a knot at zero")
        let distribution = smooth.At knots

        for saved in Option.toList check do
            if
                (numbers 3 saved, Layout.marginCheck distribution)
                ||> Array.exists2 (fun a b -> abs (a - b) > 1e-7)
            then
                Fail.badInput $"The margin '{name}' is not the one that was fitted. Define it as it was for the fit."

        kind, SavedBaseline.Smooth distribution
    | _ ->
        match field.TryGet "strata" with
        | Some strata ->
            kind,
            SavedBaseline.Stratified(
                strata.Items
                |> Array.map (fun stratum -> curve true stratum, stratum["lastTime"].Time)
            )
        | None -> kind, SavedBaseline.Steps(curve false field)

let private family (defined: Family list) (field: JsonField) : Family =
    let name = field["name"].Text

    if field["builtIn"].Flag then
        field["name"].Choice [ for known in Family.all -> known.Name, known ]
    else
        defined
        |> List.tryFind (fun candidate -> candidate.Name = name)
        |> Option.defaultWith (fun () ->
            Fail.badInput
                $"This fit is of '{name}', a family that its author defined, and a file cannot hold a family's formulas. Define the family as it was for the fit, and open the file with SavedFit.ofJson [ family ] in F#, or with Definitions in C#.")

/// The covariance from its lower triangle.
let private covariance (items: JsonField[]) : float[][] =
    let rows =
        items
        |> Array.mapi (fun k item ->
            item["covariance"].Exactly(k + 1)
            |> Array.map (fun entry -> defaultArg (entry.Optional _.Number) nan))

    for k, item in Array.indexed items do
        if Seq.exists (Uncertainty.isImpossible rows k) (Seq.init (k + 1) id) then
            item["covariance"].Damaged "is not a row of a covariance matrix"

    Array.init rows.Length (fun i -> Vectors.tabulate rows.Length (fun j -> rows[max i j][min i j]))

let private requireInRange (items: JsonField[]) (model: SavedModel) : unit =
    let starts = Layout.starts model

    for m, (_, baseline) in Array.indexed model.Margins do
        match baseline with
        | SavedBaseline.Smooth distribution when not distribution.IsLinked ->
            for k in
                Vectors.indicesWhere distribution.Parameters.Length (fun k -> distribution.Parameters[k].Lower = 0.0) do
                let value = items[starts[m] + k]["value"]
                value.Require(value.Number > 0.0, "must be positive")
        | _ -> ()

    if model.HasShare then
        let share = (Array.last items)["value"]
        share.Require(share.Number > 0.0 && share.Number <= 1.0, "must be a share above 0 and at most 1")

let private model (defined: Family list, margins: Margin list) (field: JsonField) : SavedModel =
    let design = field["design"].Choice SavedFitWriter.designs
    let members = field["members"].Exactly 2 |> Array.map oneMember
    let isShared = field["margins"].Items.Length = 1
    let level = field["level"].Number
    field["level"].Require(level > 0.0 && level < 1.0, "must be between 0 and 1")

    field["members"]
        .Require(
            not isShared || members[0].Covariates.Names = members[1].Covariates.Names,
            "share a margin but differ in their covariates"
        )

    let outline =
        {
            Family =
                family defined field["family"]
                |> if field["family"].TryGet "positive" |> Option.exists _.Flag then
                       Dimension.positivePart
                   else
                       id
            Design = design
            Structure = field.TryGet "structure" |> Option.map _.Choice(SavedFitWriter.structures)
            Orientation = field["orientation"].Choice SavedFitWriter.orientations
            Level = level
            Cure = field["cure"].Flag
            Truncate = field["truncate"].Optional _.Time
            LongestTotal =
                (Designs.find design).Horizon
                |> Option.map (fun _ -> field["longestTotal"].Time)
            Dependence = covariates field["dependence"]
            Members = members
            Margins =
                field["margins"].Exactly(if isShared then 1 else 2)
                |> Array.map (margin margins)
            Estimates = [||]
            Covariance = [||]
            Warnings = texts field["warnings"]
        }

    for m, one in Array.indexed members do
        let curves =
            match snd outline.Margins[outline.MarginOf m] with
            | SavedBaseline.Stratified strata -> Some strata.Length
            | _ -> None

        let strata = (outlineOf one.Covariates.Coding).Strata |> Option.map _.Labels.Length
        field["margins"].Require((curves = strata), "must have one curve for each stratum of the formula")

    let requireSameFamily (holds: bool) (place: JsonField) (fault: string) : unit =
        if not (holds || field["family"].["builtIn"].Flag) then
            Fail.badInput
                $"The family '{outline.Family.Name}' is not the one that was fitted, or the saved fit is damaged: its parameters or its values differ. Define it as it was for the fit."

        place.Require(holds, fault)

    let names, items = Layout.names outline, field["estimates"].Items

    requireSameFamily
        (names = (items |> Array.map (fun item -> item["name"].Text)))
        field["estimates"]
        $"must be named {Text.some names}"

    let whole =
        { outline with
            Estimates = items |> Array.map (fun item -> item["value"].Number)
            Covariance = covariance items
        }

    requireInRange items whole

    let isInRange =
        (Layout.theta whole, whole.Family.Spec.Parameters)
        ||> Array.forall2 (fun value parameter -> value >= parameter.Lower && value <= parameter.Upper)

    requireSameFamily
        (isInRange && abs (Layout.check whole - field["family"].["check"].Number) <= 1e-7)
        field["family"]
        "does not agree with the copula's estimates"

    whole

let private landmark (field: JsonField) : LandmarkTable =
    let cuts, times = rising true field["cuts"], rising true field["times"]

    let cells (name: string) (most: float) : float[][] =
        let cell (entry: JsonField) : float =
            entry.Require(entry.Time <= most, "is too large")
            entry.Time

        field[name].Exactly cuts.Length
        |> Array.map (fun row ->
            row.Exactly times.Length
            |> Array.map (fun entry -> defaultArg (entry.Optional cell) nan))

    {
        Of = field["of"].Choice [ for one in Probability.All -> one.Name, one ]
        Left =
            field.TryGet "left"
            |> Option.map (fun left ->
                left.Choice [ "second", Awaited.Second; "earlier", Awaited.Earlier; "later", Awaited.Later ])
        Cuts = cuts
        Windows =
            field["windows"].Exactly cuts.Length
            |> Array.map (fun row -> [| for entry in row.Items -> entry.Time |])
        Times = times
        Survival = cells "survival" 1.0
        Sizes = cells "sizes" 1e15
    }

let private requireVersion (noun: string) (newest: int) (field: JsonField) : unit =
    let version = field.Number
    field.Require(version >= 1.0 && version = floor version, "must be a whole number from 1")

    if version > float newest then
        Fail.badInput
            $"The saved {noun} has format version {Text.number version}, but this version of Copula reads only up to {newest}. Update Copula, or fit the model again."

let private check (defined: Family list * Margin list) (field: JsonField) : SavedModel * SavedDoubt option =
    requireVersion "check" SavedFitWriter.checkVersion field["version"]
    field.TryGet "refusal" |> Option.iter (fun reason -> Fail.badInput reason.Text)
    let leader = model defined field["model"]

    let codings (saved: SavedModel) : Coding list =
        [
            saved.Dependence.Coding
            for one in saved.Members do
                one.Covariates.Coding
        ]

    let other (item: JsonField) : SavedModel * float =
        let saved, share = model defined item["model"], item["share"].Time
        item["share"].Require(share <= 1.0, "must be at most 1")

        item["model"]
            .Require(
                saved.Design = leader.Design && codings saved = codings leader,
                "must have the design and covariates of the leading model"
            )

        saved, share

    leader,
    Some
        {
            Others = field["others"].Items |> Seq.map other |> List.ofSeq
            Landmarks =
                match field.TryGet "noLandmarks" with
                | Some reason -> Error reason.Text
                | None -> Ok(field["landmarks"].Items |> Seq.map landmark |> List.ofSeq)
        }

let private document (defined: Family list * Margin list) (root: JsonElement) : SavedModel * SavedDoubt option =
    let top = JsonField("", root)

    if root.ValueKind <> JsonValueKind.Object || (top.TryGet "formatVersion").IsNone then
        Fail.badInput "This JSON is not a saved fit: it has no formatVersion. Save one with 'copula fit --json'."

    requireVersion "fit" SavedFitWriter.formatVersion top["formatVersion"]

    match top.TryGet "model", top.TryGet "prediction" with
    | Some field, _ -> model defined field, None
    | None, Some field -> check defined field
    | None, None ->
        Fail.badInput
            "This JSON is not a saved fit: it has no model. A test holds none, nor does a check by an earlier version; save one with 'copula check --json' or 'copula fit --json'."

/// `defined` holds the families and margins that the reader has defined.
let json (defined: Family list * Margin list) (text: string) : SavedModel * SavedDoubt option =
    if String.IsNullOrWhiteSpace text then
        Fail.badInput "The saved fit is empty. Did 'copula fit --json' end in an error?"

    let unreadable (place: string) : SavedModel * SavedDoubt option =
        Fail.badInput $"The saved fit is not JSON, or is damaged or cut short{place}. Save it with 'copula fit --json'."

    try
        use parsed =
            JsonDocument.Parse(text, JsonDocumentOptions(AllowDuplicateProperties = false))

        document defined parsed.RootElement
    with
    | :? JsonException as failure when failure.LineNumber.HasValue ->
        unreadable $" at line {failure.LineNumber.Value + 1L}"
    // Half of a surrogate pair, as it stands or as an escape, is found only when the text is transcoded.
    | :? JsonException
    | :? ArgumentException
    | :? InvalidOperationException -> unreadable ""
