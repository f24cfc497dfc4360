/// Sums and products of arrays of numbers.
module internal Copula.Model.Vectors

open System
open System.Numerics

let sum (x: ReadOnlySpan<float>) : float =
    let mutable lanes = Vector<float>.Zero
    let mutable i = 0

    while i + Vector<float>.Count <= x.Length do
        lanes <- lanes + Vector<float>(x.Slice i)
        i <- i + Vector<float>.Count

    let mutable total = Vector.Sum lanes

    for j in i .. x.Length - 1 do
        total <- total + x[j]

    total

/// Whether every number is below the limit, and so none is NaN.
let allBelow (limit: float) (x: ReadOnlySpan<float>) : bool =
    let mutable i = 0

    while i + Vector<float>.Count <= x.Length
          && Vector.LessThanAll(Vector<float>(x.Slice i), Vector.Create limit) do
        i <- i + Vector<float>.Count

    while i < x.Length && x[i] < limit do
        i <- i + 1

    i = x.Length

/// Σ lanes i over the whole vectors below `count`, and then Σ rest i. Two sums keep the processor's adders busy.
let inline private total
    (count: int)
    ([<InlineIfLambda>] lanes: unativeint -> Vector<float>)
    ([<InlineIfLambda>] rest: int -> float)
    : float =
    let width = Vector<float>.Count
    let mutable even = Vector<float>.Zero
    let mutable odd = Vector<float>.Zero
    let mutable i = 0

    while i + 2 * width <= count do
        even <- even + lanes (unativeint i)
        odd <- odd + lanes (unativeint (i + width))
        i <- i + 2 * width

    let mutable sum = Vector.Sum(even + odd)

    for j in i .. count - 1 do
        sum <- sum + rest j

    sum

/// The caller has checked the length.
let inline private at (x: float[]) (i: unativeint) : Vector<float> =
    Vector.LoadUnsafe(&Runtime.InteropServices.MemoryMarshal.GetArrayDataReference x, i)

/// Σ x y over the length of x.
let dot (x: float[]) (y: float[]) : float =
    ArgumentOutOfRangeException.ThrowIfLessThan(y.Length, x.Length)
    total x.Length (fun i -> at x i * at y i) (fun j -> x[j] * y[j])

/// Σ x y z over the length of x.
let tripleDot (x: float[]) (y: float[]) (z: float[]) : float =
    ArgumentOutOfRangeException.ThrowIfLessThan(min y.Length z.Length, x.Length)
    total x.Length (fun i -> at x i * at y i * at z i) (fun j -> x[j] * y[j] * z[j])

/// Adds a x to the target, over the length of x.
let addScaled (a: float) (x: float[]) (target: float[]) : unit =
    let mutable i = 0

    while i + Vector<float>.Count <= x.Length do
        (Vector<float>(target, i) + Vector<float>(x, i) * a).CopyTo(target, i)
        i <- i + Vector<float>.Count

    for j in i .. x.Length - 1 do
        target[j] <- target[j] + a * x[j]

/// 1 or 0, without the branch that a condition on random data would mispredict.
let inline oneIf (condition: bool) : int =
    int (Runtime.CompilerServices.Unsafe.BitCast<bool, byte> condition)

/// Array.init for numbers, without a call for each element.
let inline tabulate (count: int) ([<InlineIfLambda>] element: int -> float) : float[] =
    let result = GC.AllocateUninitializedArray<float> count

    for i in 0 .. count - 1 do
        result[i] <- element i

    result

/// Array.copy, without its call into the runtime.
let inline copy (x: 'T[]) : 'T[] = ReadOnlySpan(x).ToArray()

/// Array.create, by vectors.
let filled (count: int) (value: 'T) : 'T[] =
    let result = GC.AllocateUninitializedArray<'T> count
    Span(result).Fill value
    result

/// The indices below `count` that pass the test.
let inline indicesWhere (count: int) ([<InlineIfLambda>] passes: int -> bool) : int[] =
    let indices = Array.zeroCreate<int> count
    let mutable size = 0

    for i in 0 .. count - 1 do
        indices[size] <- i
        size <- size + oneIf (passes i)

    if size = count then indices else Array.sub indices 0 size

let gather (rows: int[]) (x: float[]) : float[] =
    tabulate rows.Length (fun i -> x[rows[i]])

let mean (x: float[]) : float = sum (ReadOnlySpan x) / float x.Length

/// Σ weights[first + k] × columns[k], over `count` rows.
let combine (count: int) (weights: float[]) (first: int) (columns: float[][]) : float[] =
    let result = Array.zeroCreate<float> count

    columns
    |> Array.iteri (fun k column -> addScaled weights[first + k] column result)

    result
