/// The catalogue of designs.
module internal Copula.Model.Designs

let all: DesignRules list =
    [
        ParallelDesign.rules
        SequentialDesign.rules
        SemiCompetingDesign.rules
        ClusterDesign.rules
        RecurrentDesign.rules
    ]

let find (design: Design) : DesignRules =
    if design = Automatic then
        ParallelDesign.rules
    else
        all |> List.find (fun rules -> rules.Scheme.Design = design)

/// Refuses a feature that is in use, and that only other designs take. `recognised` tells why the design was chosen.
let requireTakenGiven (recognised: string option) (rules: DesignRules) (isUsed: Feature -> bool) : unit =
    let takes (feature: Feature) (design: DesignRules) : bool =
        design.Takes |> List.exists (fun taken -> taken.Name = feature.Name)

    for feature in
        all
        |> List.collect _.Takes
        |> List.filter (fun feature -> isUsed feature && not (takes feature rules)) do
        let others =
            all
            |> List.filter (takes feature)
            |> List.map (fun design -> $"`Design = {design.Scheme.Name}`")
            |> String.concat " and "

        let why = recognised |> Option.fold (fun _ sentences -> " " + sentences) ""
        Fail.badInput $"{feature.Name} does not go with the {rules.Scheme.Name} design. It is only for {others}.{why}"

let requireTaken (rules: DesignRules) (isUsed: Feature -> bool) : unit = requireTakenGiven None rules isUsed

/// The pairs in a table's rows. If no design is named, it is the one that alone takes an option in use, or else the
/// one that the data unmistakably have, or else parallel.
let read (columns: Columns) (table: Table) : Pairs =
    let under (rules: DesignRules) : Pairs =
        requireTaken rules (fun feature -> feature.InColumns columns)

        rules.Read
            { columns with
                Design = rules.Scheme.Design
            }
            table

    match
        all
        |> List.filter (_.Takes >> List.exists (fun feature -> feature.InColumns columns))
    with
    | _ when columns.Design <> Automatic -> under (find columns.Design)
    | [ implied ] -> under implied
    | _ ->
        let pairs = under ParallelDesign.rules

        match
            all
            |> List.tryPick (fun rules -> rules.Resembles pairs |> Option.map (fun resemblance -> rules, resemblance))
        with
        | Some(rules, Resemblance.Unmistakable sentences) ->
            requireTakenGiven (Some sentences) rules (fun feature -> feature.InColumns columns)
            (under rules).RecognisedBy sentences
        | Some(_, Resemblance.Possible sentences) -> pairs.Leading sentences
        | None -> pairs

/// What the copula joins in a scenario: its own choice, or a turned family's, or the design's.
let orientationOf (scenario: Scenario) (family: Family) : Orientation =
    Require.oneOrientation scenario.Orientation family

    family.Orientation
    |> Option.orElse scenario.Orientation
    |> Option.defaultValue (find scenario.Design).Orientations.Head
