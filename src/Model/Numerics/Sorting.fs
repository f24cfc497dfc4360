/// Orders and searches in arrays of numbers.
module internal Copula.Model.Sorting

open System

/// Sorts keys that are in the right order already except in their lowest `bits` bits, which hold the index.
let private settle (x: float[]) (keys: uint64[]) (bits: int) : int[] =
    let mask = (1UL <<< bits) - 1UL
    let order = Array.zeroCreate<int> x.Length
    let mutable start = 0
    let mutable isSorted = true

    for i in 0 .. x.Length do
        if i = x.Length || (keys[i] ^^^ keys[start]) > mask then
            if not isSorted then
                let run =
                    Array.sub order start (i - start) |> Array.sortBy (fun index -> x[index], index)

                Array.blit run 0 order start run.Length

            start <- i
            isSorted <- true

        if i < x.Length then
            order[i] <- int (keys[i] &&& mask)
            isSorted <- isSorted && (i = start || x[order[i - 1]] <= x[order[i]])

    order

let private insertionSort (keys: uint64[]) (start: int) (count: int) : unit =
    for i in start + 1 .. start + count - 1 do
        let key = keys[i]
        let mutable j = i

        while j > start && keys[j - 1] > key do
            keys[j] <- keys[j - 1]
            j <- j - 1

        keys[j] <- key

/// Deals the keys into buckets of equal width, and then each crowded bucket again.
let rec private bucketSort (keys: uint64[]) (spare: uint64[]) (start: int) (count: int) : unit =
    let mutable low = UInt64.MaxValue
    let mutable high = 0UL

    for i in start .. start + count - 1 do
        low <- Math.Min(low, keys[i])
        high <- Math.Max(high, keys[i])

    let bucketBits = min 11 (Numerics.BitOperations.Log2(uint32 count) + 2)
    let shift = max 0 (Numerics.BitOperations.Log2(high - low) + 1 - bucketBits)
    let ends = Array.zeroCreate<int>((1 <<< bucketBits) + 1)

    for i in start .. start + count - 1 do
        let next = int ((keys[i] - low) >>> shift) + 1
        ends[next] <- ends[next] + 1

    for bucket in 1 .. ends.Length - 1 do
        ends[bucket] <- ends[bucket] + ends[bucket - 1]

    for i in start .. start + count - 1 do
        let bucket = int ((keys[i] - low) >>> shift)
        spare[start + ends[bucket]] <- keys[i]
        ends[bucket] <- ends[bucket] + 1

    Array.blit spare start keys start count
    let mutable from = 0

    for bucketEnd in ends do
        if bucketEnd - from > 24 then
            bucketSort keys spare (start + from) (bucketEnd - from)

        from <- bucketEnd

    insertionSort keys start count

/// The indices that put x in ascending order, equal values by index. No value may be NaN.
/// A bootstrap sorts on every replicate, and this distribution sort takes a fraction of a comparison sort's time.
let order (x: float[]) : int[] =
    let bits = Numerics.BitOperations.Log2(uint32 x.Length) + 1
    let keys = Array.zeroCreate<uint64> x.Length

    for i in 0 .. x.Length - 1 do
        let raw = BitConverter.DoubleToInt64Bits(x[i] + 0.0)
        let ascending = uint64 (raw ^^^ ((raw >>> 63) ||| Int64.MinValue))
        keys[i] <- (ascending >>> bits <<< bits) ||| uint64 i

    if x.Length > 1 then
        bucketSort keys (Array.zeroCreate x.Length) 0 x.Length

    settle x keys bits

/// How many of the sorted values are at most x.
let countAtMost (sorted: float[]) (x: float) : int =
    let mutable low = 0
    let mutable size = sorted.Length

    while size > 1 do
        let half = size / 2
        low <- low + (half &&& -(Vectors.oneIf (sorted[low + half - 1] <= x)))
        size <- size - half

    if size = 1 then
        low + Vectors.oneIf (sorted[low] <= x)
    else
        low

/// How many of the sorted values are less than x.
let countBelow (sorted: float[]) (x: float) : int =
    countAtMost sorted (Math.BitDecrement x)

/// The quantile of sorted values, interpolated as R does by default.
let quantile (sorted: float[]) (p: float) : float =
    let position = p * float (sorted.Length - 1)
    let below = int position
    let fraction = position - float below

    if fraction = 0.0 then
        sorted[below]
    else
        (1.0 - fraction) * sorted[below] + fraction * sorted[below + 1]

/// The rows of each of `count` groups, in order. A row whose group is negative is in none.
let groups (count: int) (group: int[]) : int[][] =
    let sizes = Array.zeroCreate<int> count

    for g in group do
        if g >= 0 then
            sizes[g] <- sizes[g] + 1

    let rows = sizes |> Array.map Array.zeroCreate<int>

    for row in group.Length - 1 .. -1 .. 0 do
        if group[row] >= 0 then
            sizes[group[row]] <- sizes[group[row]] - 1
            rows[group[row]][sizes[group[row]]] <- row

    rows
