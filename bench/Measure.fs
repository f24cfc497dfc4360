/// Clocks, child processes and their files, and tables.
module Copula.Bench.Measure

open System
open System.Diagnostics
open System.IO
open Copula.Model

let private once (work: unit -> 'T) : float =
    let watch = Stopwatch.StartNew()
    work () |> ignore
    watch.Elapsed.TotalSeconds

/// The median seconds of at least three runs, after two seconds in which the JIT finishes its work.
let seconds (work: unit -> 'T) : float =
    let runs (least: int) (duration: float) : float[] =
        let watch = Stopwatch.StartNew()

        Seq.initInfinite id
        |> Seq.takeWhile (fun i -> i < least || watch.Elapsed.TotalSeconds < duration)
        |> Seq.map (fun _ -> once work)
        |> Array.ofSeq

    runs 1 2.0 |> ignore
    MathNet.Numerics.Statistics.ArrayStatistics.MedianInplace(runs 3 1.0)

/// The words on the last line that a program prints, or None if it is not installed or fails.
let run (program: string) (arguments: string list) : string[] option =
    try
        use child =
            Process.Start(ProcessStartInfo(program, arguments, RedirectStandardOutput = true))

        let output = child.StandardOutput.ReadToEnd()
        child.WaitForExit()

        if child.ExitCode = 0 then
            Some((Array.last (output.Trim().Split '\n')).Split ' ')
        else
            None
    with :? ComponentModel.Win32Exception ->
        None

/// The numbers that this program prints when it is run again.
let inChild (arguments: string list) : float[] =
    Array.map float (run Environment.ProcessPath arguments).Value

/// The bytes that some work allocates, on all threads.
let allocated (work: unit -> 'T) : float =
    let before = GC.GetTotalAllocatedBytes true
    work () |> ignore
    float (GC.GetTotalAllocatedBytes true - before)

let show (seconds: float) : string =
    if seconds < 1.0 then
        $"{seconds * 1000.0:G3} ms"
    else
        $"{seconds:G3} s"

let writeCsv (path: string) (table: Table) : unit =
    let cell (row: int) (_: string, column: Column) : string =
        match column with
        | Numbers numbers -> string numbers[row]
        | Texts texts
        | Labelled(_, texts) -> texts[row]

    let lines =
        Seq.init table.RowNumbers.Length (fun row -> table.Columns |> Array.map (cell row) |> String.concat ",")

    File.WriteAllLines(path, Seq.append [ table.Columns |> Array.map fst |> String.concat "," ] lines)

let heading (names: string list) : unit =
    printfn $"""{"\n"}| {String.concat " | " names} |{"\n"}|{String.replicate names.Length "---|"}"""
