using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;

namespace Copula;

/// <summary>How the two times of a pair are observed.</summary>
[JsonConverter(typeof(NameConverter<Design>))]
public enum Design
{
    /// <summary>Both clocks run at once: two eyes, twins, a claim and its costs.</summary>
    Parallel,

    /// <summary>The second time starts when the first ends, and one follow-up time censors both.</summary>
    Sequential,

    /// <summary>Both times run from one origin, and the second event ends follow-up for the first: relapse and death.</summary>
    SemiCompeting,

    /// <summary>Any number of times run at once and share one margin: a litter, a family, a herd.</summary>
    Clusters,

    /// <summary>Any number of gaps between events follow one another under one follow-up time, and share one margin.</summary>
    Recurrent,
}

/// <summary>How a copula joins one person's recurrent gaps.</summary>
[JsonConverter(typeof(NameConverter<Structure>))]
[SuppressMessage("Naming", "CA1716", Justification = "The option has one name in the tool, in F# and here.")]
public enum Structure
{
    /// <summary>Every two gaps are equally dependent, as under a frailty.</summary>
    Exchangeable,

    /// <summary>A Markov chain: the copula joins each gap to the one before.</summary>
    Serial,
}

/// <summary>What the copula joins: each member's survival function or its distribution function.</summary>
[JsonConverter(typeof(NameConverter<Orientation>))]
public enum Orientation
{
    /// <summary>Pr(T1 &gt; t1, T2 &gt; t2) = C(S1, S2).</summary>
    Survival,

    /// <summary>Pr(T1 ≤ t1, T2 ≤ t2) = C(F1, F2).</summary>
    Cdf,

    /// <summary>Pr(T1 ≤ t1, T2 &gt; t2) = C(F1, S2).</summary>
    CdfSurvival,

    /// <summary>Pr(T1 &gt; t1, T2 ≤ t2) = C(S1, F2).</summary>
    SurvivalCdf,
}

/// <summary>How the copula is estimated.</summary>
[JsonConverter(typeof(NameConverter<Method>))]
public enum Method
{
    /// <summary>The margins first, under working independence, and then the copula.</summary>
    TwoStage,

    /// <summary>Everything at once. With Kaplan-Meier or Cox margins that includes every jump.</summary>
    MaximumLikelihood,

    /// <summary>The parameter at which the family's Kendall's tau is the data's.</summary>
    TauInversion,
}

/// <summary>Whose conventions to follow where ours differ from the papers'.</summary>
[JsonConverter(typeof(NameConverter<Conventions>))]
public enum Conventions
{
    /// <summary>Ours, chosen so that p-values and intervals keep their level.</summary>
    Calibrated,

    /// <summary>Each paper's own, to reproduce its tables.</summary>
    Published,
}

/// <summary>Where standard errors and intervals come from.</summary>
[JsonConverter(typeof(NameConverter<Intervals>))]
public enum Intervals
{
    /// <summary>The information and the influence of the first stage; the bootstrap for a model that has no such formula.</summary>
    Analytic,

    /// <summary>The nonparametric bootstrap, which estimates everything again on resampled pairs.</summary>
    Bootstrap,
}

/// <summary>A test of a family.</summary>
[JsonConverter(typeof(NameConverter<Test>))]
public enum Test
{
    /// <summary>The likelihood ratio within a larger family.</summary>
    Embedding,

    /// <summary>The likelihood ratio of the family against independence. It is no part of a verdict.</summary>
    Independence,

    /// <summary>Wang's correlation of U and V.</summary>
    FisherZ,

    /// <summary>Emura, Lin and Wang's difference of two concordance estimates.</summary>
    Concordance,

    /// <summary>Shih's difference of two concordance estimates, for Clayton.</summary>
    Shih,

    /// <summary>The distance of Kendall's distribution K(v) from the family's.</summary>
    Kendall,

    /// <summary>The distance of the empirical copula from the family's.</summary>
    EmpiricalCopula,

    /// <summary>The distance of Rosenblatt's transform from independence.</summary>
    Rosenblatt,

    /// <summary>The ratio of two estimates of the information.</summary>
    InformationRatio,

    /// <summary>In a result, any other test. Its name tells which; to run one, use a <see cref="Statistic"/>.</summary>
    Other,
}

/// <summary>The distribution that a p-value comes from.</summary>
[JsonConverter(typeof(NameConverter<Reference>))]
public enum Reference
{
    /// <summary>Replicates drawn from the fitted model.</summary>
    Bootstrap,

    /// <summary>The statistic's large-sample distribution.</summary>
    Asymptotic,

    /// <summary>A scaled chi-squared with a mass at zero, fitted to the replicates.</summary>
    ScaledChiSquared,
}

/// <summary>The joint survival function in the concordance equations.</summary>
[JsonConverter(typeof(NameConverter<JointSurvival>))]
public enum JointSurvival
{
    /// <summary>The family's copula of the Kaplan-Meier margins.</summary>
    Model,

    /// <summary>Dabrowska's nonparametric estimate.</summary>
    Dabrowska,
}

/// <summary>The dependence that a test of dropout looks for.</summary>
[JsonConverter(typeof(NameConverter<Alternative>))]
public enum Alternative
{
    /// <summary>Dependence of either sign.</summary>
    TwoSided,

    /// <summary>Those who drop out would have had the event sooner than the others.</summary>
    Positive,

    /// <summary>Those who drop out would have had the event later than the others.</summary>
    Negative,
}
