namespace Copula;

/// <summary>What the caller said of a bootstrap. A count that is named runs in full, unless it is asked to stop early.</summary>
internal readonly record struct Replication(int? Named, bool? Asked)
{
    public int Count => Named ?? 999;

    public bool StopsEarly => Asked ?? Named is null;

    public bool Equals(Replication other) => (Count, StopsEarly) == (other.Count, other.StopsEarly);

    public override int GetHashCode() => HashCode.Combine(Count, StopsEarly);
}
