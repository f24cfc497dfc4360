/// Frames of records, and texts of CSV, keep their meaning.
module Copula.Properties.Frames

open System
open Deedle
open Xunit
open Copula.Model

type Stage =
    | Early = 1
    | Advanced = 2
    | Late = 3

type Eye =
    | Treated = 0
    | Control = 1

type Seen =
    | Censored = 0
    | Failed = 1

type Row =
    {
        Key: int64
        Visit: DateTime
        Eye: Eye
        Time: TimeSpan
        Status: Seen
        Stage: Stage
        Age: float option
        Weight: Nullable<int>
        Dose: float voption
    }

let private frame =
    Frame.ofRecords
        [
            for pair in 0..3 do
                for eye in [ Eye.Control; Eye.Treated ] ->
                    {
                        Key = 9007199254740992L + int64 pair
                        Visit = DateTime(2020, 1, 1).AddMinutes(float pair)
                        Eye = eye
                        Time = TimeSpan.FromHours(float (12 + 24 * pair + 6 * int eye))
                        Status = enum (min pair 1)
                        Stage = enum (3 - pair % 3)
                        Age = if pair = 1 then None else Some(float pair)
                        Weight = if pair = 1 then Nullable() else Nullable pair
                        Dose = if pair = 1 then ValueNone else ValueSome(float pair)
                    }
        ]

let private read (id: string) (formula: string option) =
    Pairs.ofFrame
        { Columns.defaults with
            Id = Some id
            Member = Some "Eye"
            Covariates = formula
        }
        frame
    |> ok

[<Theory; InlineData "Key"; InlineData "Visit">]
let ``ids stay distinct, durations are days, and enums keep their order and codes`` (id: string) =
    let pairs = read id None
    Assert.Equal<float[]>([| 0.5; 1.5; 2.5; 3.5 |], pairs.First.Times.Left)
    Assert.Equal(3, pairs.Counts.BothObserved)

[<Fact>]
let ``an enum is a factor whose reference is its lowest code`` () =
    let pairs = read "Key" (Some "Stage")
    Assert.Equal<string[]>([| "StageAdvanced"; "StageLate" |], pairs.First.Covariates.Names)
    Assert.Equal<(string * string) list>([ "Stage", "Early" ], pairs.ReferenceLevels)

[<Theory; InlineData "Age"; InlineData "Weight"; InlineData "Dose">]
let ``an option is its value or missing`` (name: string) =
    Assert.Equal<float[][]>([| [| 0.0; 2.0; 3.0 |] |], (read "Key" (Some name)).First.Covariates.Columns)

[<Fact>]
let ``decimals that start late are read, and ids are not run together`` () =
    let rows = [ for k in 1..300 -> $"{k},1,2,1\n{k},1,2,1\n" ]

    let pairs =
        "id,left,right,n\n" + String.concat "" rows + "007,1,2.5,1\n007,1.5,,1\n"
        |> Pairs.ofCsv
            { Columns.defaults with
                Id = Some "id"
                Left = Some "left"
                Right = Some "right"
            }
        |> ok

    Assert.Equal((301, 2.5, 1.5), (pairs.Count, pairs.First.Times.Right[300], pairs.Second.Times.Left[300]))

[<Theory;
  InlineData "";
  InlineData "time1,time2\n1,2,3\n";
  InlineData "time1,status1,time2,status2\n1,1,TBD,1\n2,1,3,1\n">]
let ``a text that is no table of times is refused`` (text: string) =
    Assert.True(Result.isError (Pairs.ofCsv Columns.defaults text))
