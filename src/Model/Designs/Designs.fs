/// The catalogue of designs.
module internal Copula.Model.Designs

let all: DesignRules list = [ ParallelDesign.rules; SequentialDesign.rules ]

let find (design: Design) : DesignRules =
    all |> List.find (fun rules -> rules.Scheme.Design = design)

/// Refuses a feature that is in use, and that only other designs take.
let requireTaken (rules: DesignRules) (isUsed: Feature -> bool) : unit =
    let takes (feature: Feature) (design: DesignRules) : bool =
        design.Takes |> List.exists (fun own -> own.Name = feature.Name)

    for feature in
        all
        |> List.collect _.Takes
        |> List.filter (fun feature -> isUsed feature && not (takes feature rules)) do
        let others =
            all
            |> List.filter (takes feature)
            |> List.map (fun design -> $"`Design = {design.Scheme.Name}`")
            |> String.concat " and "

        Fail.badInput $"{feature.Name} does not go with the {rules.Scheme.Name} design. It is only for {others}."

/// What the copula joins in a scenario: its own choice, or a turned family's, or the design's.
let orientationOf (scenario: Scenario) (family: Family) : Orientation =
    Require.oneOrientation scenario.Orientation family

    family.Orientation
    |> Option.orElse scenario.Orientation
    |> Option.defaultValue (find scenario.Design).Orientation
