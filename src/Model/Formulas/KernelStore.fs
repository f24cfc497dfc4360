namespace Copula.Model

open System
open System.Collections.Concurrent
open System.Collections.Generic
open System.Reflection

/// Kernels built on first use and kept. A kernel's key is the function that builds it: that function's class, and all that it
/// has captured. So no value can be left out of a key. But a builder must capture only what shapes its formulas: one that
/// held a sample would be compiled again for each.
[<Sealed>]
type internal KernelStore() =
    static let fields = ConcurrentDictionary<Type, FieldInfo[] option>()


    /// The fields of a closure, an option or a cell, which stands for what it holds.
    static let ofClosure =
        Func<Type, FieldInfo[] option>(fun kind ->
            if
                Reflection.FSharpType.IsFunction kind
                || (kind.IsGenericType
                    && List.contains (kind.GetGenericTypeDefinition()) [ typedefof<obj option>; typedefof<obj ref> ])
            then
                Some(kind.GetFields(BindingFlags.Instance ||| BindingFlags.Public ||| BindingFlags.NonPublic))
            else
                None)

    static let rec unfold (key: List<obj>) (value: obj) : unit =
        match value with
        | null
        | :? ValueType
        | :? string -> key.Add value
        | :? Array as items ->
            key.Add items.Length

            for item in items do
                unfold key item
        | _ ->
            match fields.GetOrAdd(value.GetType(), ofClosure) with
            | Some captured ->
                key.Add(value.GetType())

                for field in captured do
                    unfold key (field.GetValue value)
            | None -> key.Add value

    static let sameKey =
        { new IEqualityComparer<List<obj>> with
            member _.Equals(a, b) = Linq.Enumerable.SequenceEqual(a, b)

            member _.GetHashCode key =
                let mutable hash = HashCode()

                for part in key do
                    hash.Add part

                hash.ToHashCode()
        }

    let kernels = ConcurrentDictionary<List<obj>, Lazy<Kernel>>(sameKey)

    /// A kernel numbers its scalars after its columns.
    let after (columns: float[][]) (scalars: float[]) : float[] =
        let all = Array.zeroCreate<float>(columns.Length + scalars.Length)
        ReadOnlySpan(scalars).CopyTo(Span(all).Slice columns.Length)
        all

    member _.Count: int = kernels.Count

    member _.Get(build: unit -> Kernel) : Kernel =
        let key = List<obj> 12
        unfold key build

        match kernels.TryGetValue key with
        | true, kernel -> kernel.Value
        | _ -> kernels.GetOrAdd(key, lazy (build ())).Value

    member private this.OfRows(columns: int, scalars: int, build: Formula[] -> Formula[] -> Formula[]) : Kernel =
        this.Get(fun () ->
            let first, rest =
                Array.init (columns + scalars) Formula.Variable |> Array.splitAt columns

            Kernel((fun i -> i < columns), build first rest))

    /// The outputs of `build columns scalars` for each row. The columns have one length.
    member this.Map(build: Formula[] -> Formula[] -> Formula[], columns: float[][], scalars: float[]) : float[][] =
        this.OfRows(columns.Length, scalars.Length, build).Run(after columns scalars, columns, columns[0].Length)

    /// The sum over the rows of each output of `build columns scalars`.
    member this.Sum(build: Formula[] -> Formula[] -> Formula[], columns: float[][], scalars: float[]) : float[] =
        let kernel = this.OfRows(columns.Length, scalars.Length, build)
        let totals = Array.zeroCreate<float> kernel.OutputCount
        kernel.Sum(after columns scalars, columns, columns[0].Length, totals)
        totals

    /// The outputs of `build scalars`.
    member this.At(build: Formula[] -> Formula[], scalars: float[]) : float[] =
        this.OfRows(0, scalars.Length, (fun _ -> build)).At scalars
