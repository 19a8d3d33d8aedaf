namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>How far a table's effects are thought to stray from flat.</summary>
/// <param name="Variance">About their variance over the exposure. The smaller it is, the stronger the penalty.</param>
/// <param name="Shape">Which of the penalty's shapes applies.</param>
internal readonly record struct Strength(double Variance, int Shape);

/// <summary>
/// What is thought of a table's effects f before the data: a normal distribution, with their common level free.
/// </summary>
/// <remarks>
/// Near a fit, the data's loss is Σ (information·f² / 2 − pull·f) over the cells. The prior adds a quadratic penalty,
/// so the best effects, their variances and the marginal likelihood all come in closed form.
/// </remarks>
internal interface IPenalty
{
    /// <summary>How many forms it has, beside its strength. The data choose one.</summary>
    int Shapes => 1;

    /// <summary>Joins the penalty with the data. What does not depend on the strength is done once.</summary>
    /// <param name="information">By cell.</param>
    Func<Strength, IPosterior> Given(double[] information);
}

/// <summary>A penalty of one strength, joined with the data's information.</summary>
internal interface IPosterior
{
    /// <summary>What the table's freedom takes off the log marginal likelihood: 0 if it can only be flat.</summary>
    double Complexity { get; }

    /// <summary>The effects' covariance times a vector. For the data's pull, that gives the best effects.</summary>
    double[] Solve(double[] pull);

    /// <summary>The best effects that the table's constraint allows, if it has one.</summary>
    double[] Best(double[] pull) => Solve(pull);

    /// <summary>The diagonal of the covariance.</summary>
    double[] Variances();
}
