/// Linear algebra over the jumps of step margins. A pair touches at most four jumps, so the information between
/// them is sparse and nearly tridiagonal: conjugate gradients solve it in a few passes, in linear time and memory.
module internal Copula.Model.JumpSystem

open Copula.Model.Vectors

/// The size of each jump. `starts` marks where each margin's run of cumulative hazards begins.
let private increments (starts: int list) (jumps: float[]) : float[] =
    tabulate jumps.Length (fun j ->
        if List.contains j starts then
            jumps[j]
        else
            jumps[j] - jumps[j - 1])

/// Moves along a step. A shrinking jump approaches zero and never passes it.
let move (starts: int list) (jumps: float[]) (step: float[]) : float[] =
    let sizes, changes = increments starts jumps, increments starts step
    let moved = Array.zeroCreate<float> jumps.Length

    for j in 0 .. jumps.Length - 1 do
        let ratio = changes[j] / sizes[j]
        let factor = if ratio > -0.5 then 1.0 + ratio else -0.25 / ratio
        moved[j] <- (if List.contains j starts then 0.0 else moved[j - 1]) + sizes[j] * factor

    moved

let multiply (system: Derivatives) (x: float[]) : float[] =
    let result = tabulate x.Length (fun j -> system.Diagonal[j] * x[j])

    for j in 0 .. x.Length - 2 do
        result[j] <- result[j] + system.OffDiagonal[j] * x[j + 1]
        result[j + 1] <- result[j + 1] + system.OffDiagonal[j] * x[j]

    for rows, columns, values in system.Scattered do
        for k in 0 .. rows.Length - 1 do
            result[rows[k]] <- result[rows[k]] + values[k] * x[columns[k]]
            result[columns[k]] <- result[columns[k]] + values[k] * x[rows[k]]

    result

/// Solves with the tridiagonal part alone, if that is positive definite.
let private preconditioner (system: Derivatives) : (float[] -> float[]) option =
    let inverses, ratios =
        Array.zeroCreate<float> system.Diagonal.Length, Array.zeroCreate<float> system.Diagonal.Length

    for j in 0 .. inverses.Length - 1 do
        inverses[j] <-
            1.0
            / (system.Diagonal[j]
               - (if j = 0 then
                      0.0
                  else
                      ratios[j - 1] * system.OffDiagonal[j - 1]))

        ratios[j] <- system.OffDiagonal[j] * inverses[j]

    let solve (b: float[]) : float[] =
        let x = copy b

        for j in 1 .. x.Length - 1 do
            x[j] <- x[j] - ratios[j - 1] * x[j - 1]

        for j in x.Length - 1 .. -1 .. 0 do
            x[j] <- x[j] * inverses[j] - (if j = x.Length - 1 then 0.0 else ratios[j] * x[j + 1])

        x

    if inverses |> Array.forall (fun inverse -> inverse > 0.0 && inverse < infinity) then
        Some solve
    else
        None

let private conjugateGradients (system: Derivatives) (precondition: float[] -> float[]) (b: float[]) : float[] option =
    let x, residual = Array.zeroCreate<float> b.Length, copy b
    let first = precondition residual
    let target = 1e-14 * dot residual first

    let rec iterate (count: int) (direction: float[]) (size: float) : float[] option =
        if size <= target then
            Some x
        else
            let image = multiply system direction
            let curvature = dot direction image

            if curvature > 0.0 && count < 2000 then
                addScaled (size / curvature) direction x
                addScaled (-size / curvature) image residual
                let next = precondition residual
                let nextSize = dot residual next
                addScaled (nextSize / size) direction next
                iterate (count + 1) next nextSize
            else
                None

    iterate 0 first (dot residual first)

/// Solves for each right-hand side, or gives None if the information is not positive definite.
let solveAll (system: Derivatives) (sides: float[][]) : float[][] option =
    preconditioner system
    |> Option.bind (fun precondition ->
        let solved =
            sides
            |> Seq.map (conjugateGradients system precondition)
            |> Seq.takeWhile Option.isSome
            |> Seq.map Option.get
            |> Array.ofSeq

        if solved.Length = sides.Length then Some solved else None)

/// Adds a penalty on the relative change of each jump.
let private damp (starts: int list) (jumps: float[]) (damping: float) (system: Derivatives) : Derivatives =
    let sizes, diagonal, offDiagonal =
        increments starts jumps, copy system.Diagonal, copy system.OffDiagonal

    for j in 0 .. jumps.Length - 1 do
        let weight = damping / (sizes[j] * sizes[j])
        diagonal[j] <- diagonal[j] + weight

        if not (List.contains j starts) then
            diagonal[j - 1] <- diagonal[j - 1] + weight
            offDiagonal[j - 1] <- offDiagonal[j - 1] - weight

    { system with
        Diagonal = diagonal
        OffDiagonal = offDiagonal
    }

/// The information about the parameters when the jumps follow them, given the solutions for the border.
let profileInformation (system: Derivatives) (responses: float[][]) : float[][] =
    system.Information
    |> Array.mapi (fun i row -> tabulate row.Length (fun j -> row[j] - dot system.Border[i] responses[j]))

/// Newton's view of the likelihood, with the jumps profiled out.
let profile (starts: int list) (point: Point) (system: Derivatives) : Newton.Local<Point> =
    let size = point.Dense.Length
    let sides = Array.append system.Border [| system.Gradient.Jumps |]

    let solved =
        if point.Jumps.Length = 0 then
            sides
        else
            Seq.init 25 (fun k ->
                if k = 0 then
                    system
                else
                    damp starts point.Jumps (1e-3 * 4.0 ** float k) system)
            |> Seq.tryPick (fun damped -> solveAll damped sides)
            |> Option.defaultWith (fun () -> sides |> Array.map (Array.map (fun _ -> nan)))

    let moveTo (dense: float[]) (share: float) : Point =
        let weights =
            tabulate (size + 1) (fun i -> if i = size then share else point.Dense[i] - dense[i])

        {
            Dense = dense
            Jumps = move starts point.Jumps (combine point.Jumps.Length weights 0 solved)
        }

    {
        Parameters = point.Dense
        Gradient = tabulate size (fun i -> system.Gradient.Dense[i] - dot system.Border[i] solved[size])
        Information = profileInformation system solved
        OtherGain = dot system.Gradient.Jumps solved[size]
        MoveTo = moveTo
    }
