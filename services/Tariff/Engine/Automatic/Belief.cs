namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>How far an automatic model believes a term.</summary>
/// <param name="Share">Of the term's penalised effects that the tariff takes. At 0 the term is dropped.</param>
/// <param name="Borrowing">
/// From 0, where the term's own data set its variance, to 1, where <paramref name="PooledLogVariance"/> does.
/// </param>
/// <param name="PooledLogVariance">What its data and the sizes of the other terms together suggest.</param>
internal readonly record struct Belief(double Share, double Borrowing = 0, double PooledLogVariance = 0)
{
    public static Belief Full => new(1);

    /// <param name="own">The variance under which the term's data are most likely.</param>
    public double Variance(double own) => Math.Exp(double.Lerp(Math.Log(own), PooledLogVariance, Borrowing));
}
