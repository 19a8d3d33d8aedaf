using System.Xml.Linq;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>The distributions of claim sizes, with their limit factors and deductible credits.</summary>
internal static class ClaimSizeSection
{
    // The chart of the tail starts where this share of the losses is left.
    private const double TailShare = 0.3;

    public static IEnumerable<string> FindingsOf(ClaimSizes? sizes, string currency) =>
        (sizes?.Perils ?? []).Take(Findings.MostOfAKind).Select(peril => Finding(peril, sizes!, currency));

    public static IEnumerable<XElement?> Of(ClaimSizes? sizes, string currency)
    {
        if (sizes is null)
            yield break;
        string unit = Words.In(currency);
        string basis = sizes.HasBasicLimit
            ? $"the mean loss limited to {Words.Number(sizes.BasicLimit)}"
            : "the mean loss";
        foreach (var peril in sizes.Perils)
        {
            if (sizes.Perils.Count > 1)
                yield return E("h3", peril.Peril);
            yield return Note(Account(peril));
            yield return Charts(Curves(peril, unit, showsTail: false), Curves(peril, unit, showsTail: true));
            yield return Ranking([.. peril.Fits]);
            yield return Ratios(
                $"Increased limit factors, relative to {basis}",
                "Limit",
                "Factor",
                peril.LimitFactors,
                CellStyle.Figure
            );
            yield return Ratios(
                $"Deductible credits (loss elimination ratios), as shares of {basis}",
                "Deductible",
                "Credit",
                peril.DeductibleCredits,
                CellStyle.Percent
            );
            yield return Folded("Table: the distributions' parameters", Parameters(peril.Fits));
        }
    }

    private static string Name(SizeDistribution distribution) =>
        distribution is SizeDistribution.Lognormal or SizeDistribution.Gamma
            ? $"{distribution}".ToLowerInvariant()
            : $"{distribution}";

    private static string Finding(PerilSizes peril, ClaimSizes sizes, string currency)
    {
        string Amount(double amount) => $"{Words.Number(amount)} {currency}".TrimEnd();

        var best = peril.Fits[0].Distribution;
        string text = $"The {Name(best)} distribution fits the {Words.Peril(peril.Peril)}losses best.";
        if (peril.Fits[0].OnBoundary)
            text += " It tends to a simpler distribution, so its parameters are not well determined.";
        string under = best == peril.Distribution ? "Under it" : $"Under the {Name(peril.Distribution)} distribution";
        string basis = sizes.HasBasicLimit ? $"the basic limit of {Amount(sizes.BasicLimit)}" : "no limit";
        List<string> figures = [];
        if (peril.LimitFactors.MaxBy(factor => factor.Amount) is { } limit)
            figures.Add($"a limit of {Amount(limit.Amount)} costs {limit.Ratio:F3} times as much as {basis}");
        if (peril.DeductibleCredits.MaxBy(credit => credit.Amount) is { } deductible)
            figures.Add(
                $"a deductible of {Amount(deductible.Amount)} eliminates "
                    + $"{Words.Percent(deductible.Ratio)} of the losses"
            );
        return figures.Count == 0 ? text : $"{text} {under}, {string.Join(", and ", figures)}.";
    }

    private static string Account(PerilSizes peril)
    {
        string text = $"The distributions are fitted to the ground-up losses of {Words.Count(peril.Claims, "claim")}.";
        if (peril.CensoredClaims > 0)
            text += $" {peril.CensoredClaims:N0} reached their policy limit, and are treated as censored.";
        if (peril.TruncatedClaims > 0)
            text +=
                $" {peril.TruncatedClaims:N0} had a deductible, and are treated as truncated. "
                + "The charts show the losses above the lowest deductible.";
        if (peril.LimitFactors.Count + peril.DeductibleCredits.Count > 0)
            text +=
                $" Factors and credits come from the {Name(peril.Distribution)} distribution, "
                + "and their intervals assume that it is the right one.";
        return text;
    }

    private static XElement? Curves(PerilSizes peril, string unit, bool showsTail)
    {
        string title = showsTail ? "The tail of the losses, against Kaplan-Meier" : "All losses, against Kaplan-Meier";
        var chart = new Chart(title, $"Loss ({unit}), log scale", "Exceedance probability (%)")
        {
            LogX = true,
            LogY = showsTail,
        };
        var shown = peril.Points.Where(point => !showsTail || point.KaplanMeier < TailShare).ToArray();
        var observed = Array.FindAll(shown, point => point.KaplanMeier > 0);
        chart.Add(
            "Kaplan-Meier",
            Mark.Dots,
            observed.Select(point => new Point(point.Amount, 100 * point.KaplanMeier))
        );

        // A tail that is far too light would take the whole axis.
        double lowest = showsTail ? observed.Select(point => point.KaplanMeier).DefaultIfEmpty().Min() / 10 : 0;
        foreach (var distribution in peril.Fits.Select(fit => fit.Distribution).Order())
        {
            var fitted = shown.Select(point => new Point(point.Amount, 100 * ShareUnder(distribution, point)));
            chart.Add($"{distribution}", Mark.Line, fitted.Where(point => point.Y >= 100 * lowest));
        }

        return chart.Render();
    }

    private static double ShareUnder(SizeDistribution distribution, SizePoint point) =>
        distribution switch
        {
            SizeDistribution.Lognormal => point.Lognormal,
            SizeDistribution.Gamma => point.Gamma,
            SizeDistribution.Weibull => point.Weibull,
            SizeDistribution.Lomax => point.Lomax,
            _ => point.Burr,
        };

    private static XElement? Ranking(SizeFit[] fits) =>
        Table(
            "Distributions, the best first",
            fits,
            new("Distribution", row => $"{row.Distribution}"),
            new("Log-likelihood", row => row.LogLikelihood, CellStyle.Statistic),
            new("AIC less the lowest", row => row.Aic - fits[0].Aic, CellStyle.Statistic),
            new("Largest gap to Kaplan-Meier", row => row.Distance, CellStyle.Percent),
            new("Mean loss", row => row.HasMean ? Words.Number(row.Mean, 3) : "infinite"),
            new("Note", row => row.OnBoundary ? "Tends to a simpler distribution" : "")
        );

    private static XElement? Ratios(
        string caption,
        string amount,
        string ratio,
        IEnumerable<LimitedRatio> rows,
        CellStyle style
    ) =>
        Table(
            caption,
            rows,
            new(amount, row => row.Amount),
            new("Limited expected value", row => row.LimitedMean, CellStyle.Modelled),
            new(ratio, row => row.Ratio, style),
            new("Lower 95%", row => row.HasLower ? row.Lower : null, style),
            new("Upper 95%", row => row.HasUpper ? row.Upper : null, style),
            new("By Kaplan-Meier", row => row.HasObserved ? row.Observed : null, style)
        );

    private static XElement? Parameters(IEnumerable<SizeFit> fits) =>
        Table(
            "Parameters",
            fits.SelectMany(fit => fit.Parameters, (fit, parameter) => (fit.Distribution, Parameter: parameter)),
            new("Distribution", row => $"{row.Distribution}"),
            new("Parameter", row => row.Parameter.Name),
            new("Estimate", row => Words.Number(row.Parameter.Value, 4)),
            new("Standard error", row =>
                row.Parameter.HasStandardError ? Words.Number(row.Parameter.StandardError, 2) : null
            )
        );
}
