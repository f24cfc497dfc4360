/// A saved model as JSON. docs/prediction.md is the contract, and SavedFitReader is the way back.
module internal Copula.Model.SavedFitWriter

open System
open System.Globalization
open System.IO
open System.Text
open System.Text.Json

let formatVersion: int = 1

/// The version of what a check adds.
let checkVersion: int = 1

let designs: (string * Design) list =
    [ for rules in Designs.all -> rules.Scheme.Name, rules.Scheme.Design ]

let orientations: (string * Orientation) list =
    [ for orientation in Orientation.All -> orientation.Name, orientation ]

let structures: (string * Structure) list =
    [ "exchangeable", Structure.Exchangeable; "serial", Structure.Serial ]

type private Json = Utf8JsonWriter -> unit

/// The shortest text that reads back as the same number.
let private digits (x: float) : string =
    if Double.IsFinite x then
        x.ToString("R", CultureInfo.InvariantCulture)
    else
        "null"

let private number (x: float) : Json =
    fun writer -> writer.WriteRawValue(digits x)

/// On one line, which keeps a file of curves short.
let private line (xs: float[]) : string =
    "[" + String.Join(", ", Array.map digits xs) + "]"

let private numbers (xs: float[]) : Json =
    fun writer -> writer.WriteRawValue(line xs)

let private optional (x: float option) : Json = number (defaultArg x nan)

let private text (value: string) : Json =
    fun writer -> writer.WriteStringValue value

let private flag (value: bool) : Json =
    fun writer -> writer.WriteBooleanValue value

let private choice (choices: (string * 'T) list) (value: 'T) : Json =
    text (fst (List.find (snd >> (=) value) choices))

let private items (write: 'T -> Json) (values: 'T seq) : Json =
    fun writer ->
        writer.WriteStartArray()
        values |> Seq.iter (fun value -> write value writer)
        writer.WriteEndArray()

let private fields (values: (string * Json) list) : Json =
    fun writer ->
        writer.WriteStartObject()

        for name, write in values do
            writer.WritePropertyName name
            write writer

        writer.WriteEndObject()

let private covariates (saved: SavedCovariates) : Json =
    fields
        [
            "formula", text saved.Coding.Formula
            "levels",
            fields
                [
                    for KeyValue(label, levels) in saved.Coding.Levels -> label, items text levels
                ]
            "columns", items text saved.Names
            "centres", numbers saved.Centres
            "least", numbers saved.Least
            "greatest", numbers saved.Greatest
        ]

let private oneMember (saved: SavedMember) : Json =
    fields
        [
            "name", text saved.Name
            "firstEntry", number saved.FirstEntry
            "lastTime", number saved.LastTime
            "gridEnd", number saved.GridEnd
            "covariates", covariates saved.Covariates
        ]

let private steps (curve: StepCurve) : (string * Json) list =
    [
        "times", numbers curve.Times
        "hazard", numbers curve.Hazard

        if
            curve.Before
            <> Array.init curve.Hazard.Length (StepCurves.previous curve.Hazard)
        then
            "before", numbers curve.Before

        "positions", numbers curve.Positions
        "zeroAt", optional curve.ZeroAt
        "fromIntervals", flag curve.FromIntervals
    ]

let private margin (kind: Margin, baseline: SavedBaseline) : Json =
    fields
        [
            "margin", text kind.Name
            match baseline with
            | SavedBaseline.Smooth distribution ->
                if kind.Parametric.IsNone then
                    (if distribution.HasBreaks then "cuts" else "knots"), numbers distribution.Knots

                if not (Margin.isBuiltIn kind) then
                    "check", numbers (Layout.marginCheck distribution)
            | SavedBaseline.Steps curve -> yield! steps curve
            | SavedBaseline.Stratified strata ->
                "strata", items (fun (curve, last) -> fields (("lastTime", number last) :: steps curve)) strata
        ]

let private estimate (model: SavedModel) (k: int, name: string) : Json =
    fields
        [
            "name", text name
            "value", number model.Estimates[k]
            "covariance", numbers (Array.take (k + 1) model.Covariance[k])
        ]

let private body (model: SavedModel) : Json =
    fields
        [
            "family",
            fields
                [
                    "name", text model.Family.Name
                    "builtIn", flag (List.contains (Dimension.whole model.Family) Family.all)
                    if Dimension.whole model.Family <> model.Family then
                        "positive", flag true
                    "check", number (Layout.check model)
                ]
            "design", choice designs model.Design
            for structure in Option.toList model.Structure do
                "structure", choice structures structure
            "orientation", choice orientations model.Orientation
            "level", number model.Level
            "cure", flag model.Cure
            "truncate", optional model.Truncate
            "longestTotal", optional model.LongestTotal
            "warnings", items text model.Warnings
            "dependence", covariates model.Dependence
            "members", items oneMember model.Members
            "margins", items margin model.Margins
            "estimates", items (estimate model) (Array.indexed (Layout.names model))
        ]

let private landmark (table: LandmarkTable) : Json =
    fields
        [
            "of", text table.Of.Name
            for awaited in Option.toList table.Left do
                "left", text ((string awaited).ToLowerInvariant())
            "cuts", numbers table.Cuts
            "windows", items numbers table.Windows
            "times", numbers table.Times
            "survival", items numbers table.Survival
            "sizes", items numbers table.Sizes
        ]

let private document (key: string) (content: Json) : string =
    use stream = new MemoryStream()

    use writer =
        new Utf8JsonWriter(stream, JsonWriterOptions(Indented = true, NewLine = "\n"))

    fields [ "formatVersion", number (float formatVersion); key, content ] writer
    writer.Flush()
    Encoding.UTF8.GetString(stream.ToArray())

let private ofCheck (content: (string * Json) list) : string =
    document "prediction" (fields (("version", number (float checkVersion)) :: content))

/// A check that cannot predict, and why.
let refusal (reason: string) : string = ofCheck [ "refusal", text reason ]

let json (model: SavedModel) (check: SavedDoubt option) : string =
    match check with
    | None -> document "model" (body model)
    | Some doubt ->
        ofCheck
            [
                "model", body model
                "others",
                items (fun (other, share) -> fields [ "share", number share; "model", body other ]) doubt.Others
                match doubt.Landmarks with
                | Ok tables -> "landmarks", items landmark tables
                | Error reason -> "noLandmarks", text reason
            ]
