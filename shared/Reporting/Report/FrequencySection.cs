using System.Xml.Linq;
using Google.Protobuf.Collections;
using Ratewright.Common.V1;
using Ratewright.Frequency.V1;
using Ratewright.Studies.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

internal static class FrequencySection
{
    private const int MostClasses = 9;

    public static IEnumerable<XElement?> Of(FrequencyResult? result)
    {
        if (result is null)
            yield break;
        CountLawFits[] all = [.. result.Tables.Prepend(result.Portfolio).OfType<CountLawFits>()];
        if (all.Length > 0)
            yield return Note(
                "Bars are the policies seen with each number of claims, and lines what each law expects. A law above Poisson in the tail says that drivers differ."
            );
        yield return Charts(all.Take(12).Select(Counts).Append(Segments(result.Segments)));
        foreach (var fits in all)
        {
            string[] columns =
            [
                "law",
                "frequency=Claims per year",
                "mixing.shape",
                "mixing.floor_share",
                "log_likelihood=Log-likelihood",
                "aic=AIC",
                "bic=BIC",
                "chi_square.statistic=Chi-square",
                "chi_square.p_value",
                "on_boundary",
            ];
            var ranking = Table($"Laws by maximum likelihood, best first: {fits.Name}", fits.Laws, columns);
            yield return all.Length == 1 ? ranking : null;
            yield return Behind(
                $"Tables: {fits.Name}",
                all.Length == 1 ? null : ranking,
                Table(
                    "Observed and expected policies",
                    Enumerable.Range(0, fits.Observed.Count),
                    [
                        new("Claims", k => Label(fits, k)),
                        new("Observed", k => fits.Observed[k]),
                        .. fits.Laws.Select(law => new Heading<int>(Words.Capital(Words.Of(law.Law)), k =>
                            law.Expected[k]
                        )),
                        .. fits.Depoid.Select(rule => new Heading<int>($"Depoid ({rule.Name})", k => rule.Expected[k])),
                    ]
                ),
                Table("Laws by moments", fits.MomentFits, columns)
            );
        }

        yield return Behind(
            "Tables: segments",
            Table(
                "Each segment's best law",
                result.Segments,
                new("Segment", fits => fits.Name),
                new("Years on risk", fits => fits.Exposure),
                new("Claims", fits => fits.Claims),
                new("Claims per year", fits => fits.Laws[0].Frequency),
                new("Best law", fits => fits.Laws[0].Law),
                new("Variance of the risk factor", fits => fits.Laws[0].Variance)
            )
        );
        foreach (var table in result.Probabilities)
            yield return Table(
                $"Probabilities {table.Name}",
                table.Rows,
                "claims",
                "probability%",
                "probability_or_more%=That many or more",
                "vehicles",
                "vehicles_or_more",
                "mean_or_more=Their mean claims"
            );
    }

    private static string Label(CountLawFits fits, int claims) =>
        claims == fits.Observed.Count - 1 ? $"{claims}+" : $"{claims}";

    private static XElement? Counts(CountLawFits fits)
    {
        int shown = Math.Min(MostClasses, fits.Observed.ToList().FindLastIndex(rows => rows > 0) + 1);
        var chart = new Chart($"Observed and fitted claim counts: {fits.Name}", "Claims", "Policies")
        {
            Categories = [.. Enumerable.Range(0, shown).Select(k => Label(fits, k))],
            LogY = true,
            Baseline = 0.3,
        };
        chart.Add("Observed", Mark.Bars, fits.Observed.Take(shown));
        foreach (
            var law in fits.Laws.Where(
                (law, rank) => (rank < 2 && !law.OnBoundary) || law.Law == Common.V1.CountLaw.Poisson
            )
        )
            chart.Add(
                Words.Capital(Words.Of(law.Law)),
                Mark.LineAndDots,
                law.Expected.Take(shown).TakeWhile(rows => rows >= 0.3)
            );
        return chart.Render();
    }

    private static XElement? Segments(RepeatedField<CountLawFits> segments) =>
        segments.Count is 0 or > 100
            ? null
            : new Chart("Frequency by segment, with 95% intervals", "Segment", "Claims per year")
            {
                Categories = [.. segments.Select(fits => fits.Name)],
                Baseline = 0,
                Backdrop = ("Years", [.. segments.Select(fits => fits.Exposure)]),
            }
                .Add("", Mark.Dots, segments.Select((fits, i) => Interval(i, fits.Laws[0].Parameters[0])))
                .Render();

    private static Point Interval(int place, Estimate estimate) =>
        new(
            place,
            estimate.Value,
            (
                Math.Max(0, estimate.Value - 1.96 * estimate.StandardError),
                estimate.Value + 1.96 * estimate.StandardError
            )
        );
}
