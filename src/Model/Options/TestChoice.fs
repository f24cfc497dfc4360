namespace Copula.Model

open System

/// A statistic of a fitted sample, which the library makes a test of. See the Statistic module.
[<AbstractClass>]
type Statistic internal (name: string) =
    /// The name in results, and on the command line if it is built in.
    member _.Name: string = name

    /// The name.
    override _.ToString() : string = name

    /// Whether the other is a statistic of the same name.
    override _.Equals(other: obj) : bool =
        match other with
        | :? Statistic as statistic -> statistic.Name = name
        | _ -> false

    /// The name's hash.
    override _.GetHashCode() : int =
        name.GetHashCode StringComparison.Ordinal

    interface IComparable with
        member _.CompareTo(other: obj) : int =
            String.CompareOrdinal(name, string other)

/// A test of a family.
[<RequireQualifiedAccess>]
type Test =
    /// The likelihood ratio within a larger family.
    | Embedding
    /// The likelihood ratio of the family against independence. It is no part of a verdict.
    | Independence
    /// Wang's correlation of U and V.
    | FisherZ
    /// Emura, Lin and Wang's difference of two concordance estimates.
    | Concordance
    /// Shih's difference of two concordance estimates, for Clayton.
    | Shih
    /// The distance of Kendall's distribution K(v) from the family's.
    | Kendall
    /// The distance of the empirical copula from the family's.
    | EmpiricalCopula
    /// The distance of Rosenblatt's transform from independence.
    | Rosenblatt
    /// The ratio of two estimates of the information.
    | InformationRatio
    /// Any other: one of the catalogue, which `Test.ofName` finds, or one of your own.
    | Of of statistic: Statistic
