using Ratewright.Studies.V1;

namespace Ratewright.WebConsole;

/// <summary>One item in two studies. A study that lacks it has null.</summary>
public sealed record PairedRow(string Item, string? First, string? Second);

/// <param name="Settings">Only those that differ.</param>
/// <param name="Tables">Null unless both have built a tariff.</param>
public sealed record StudyComparison(
    Study First,
    Study Second,
    IReadOnlyList<PairedRow> Figures,
    IReadOnlyList<PairedRow> Settings,
    TariffChange? Tables
);

/// <summary>Two studies side by side.</summary>
internal static class ComparisonPages
{
    public static async Task ShowAsync(Visit visit)
    {
        string[] ids = [.. visit.Http.Request.Query["study"].OfType<string>()];
        Require.That(ids.Length == 2, "", "tick exactly two studies in the list to compare them");
        Study[] both = await Task.WhenAll(ids.Select(id => StudyPages.GetAsync(visit, id)));
        Study[] studies = [.. both.OrderBy(study => study.CreateTime)];
        var results = await Task.WhenAll(studies.Select(study => StudyPages.ResultAsync(visit, study)));

        var settings = Paired(SettingsOf(studies[0]), SettingsOf(studies[1])).Where(row => row.First != row.Second);
        var comparison = new StudyComparison(
            studies[0],
            studies[1],
            [.. Paired(FiguresOf(results[0]), FiguresOf(results[1]))],
            [.. settings],
            Array.ConvertAll(results, result => result.Tariff?.Loaded?.Tariff) is [{ } old, { } next]
                ? TariffChange.Of(old, next)
                : null
        );
        await visit.ShowAsync<ComparisonPage, StudyComparison>(comparison);
    }

    private static IEnumerable<PairedRow> Paired(
        IEnumerable<(string Item, string Value)> first,
        IEnumerable<(string Item, string Value)> second
    )
    {
        var ofFirst = first.ToLookup(row => row.Item, row => row.Value);
        var ofSecond = second.ToLookup(row => row.Item, row => row.Value);
        var items = ofFirst.Concat(ofSecond).Select(row => row.Key).Distinct();
        return items.Select(item => new PairedRow(
            item,
            ofFirst[item].FirstOrDefault(),
            ofSecond[item].FirstOrDefault()
        ));
    }

    /// <summary>Files of one name may differ, so the tables' hashes count among the settings.</summary>
    private static IEnumerable<(string, string)> SettingsOf(Study study) =>
        [
            .. StudyText.Settings(study.Spec).Where(setting => setting.Key != "name"),
            .. (study.Source?.Inputs.Skip(1) ?? []).Select(input => ($"{input.Name} (SHA-256)", input.Sha256)),
        ];

    private static IEnumerable<(string, string)> FiguresOf(StudyResult result)
    {
        string Money(double amount) => Words.Money(amount, result.Currency);

        if (result.Tariff?.Review is { } review)
        {
            double indicated = review.HasIndicatedChange ? review.IndicatedChange : review.Change;
            yield return (
                "Indicated rate change",
                Findings.IndicateChange(result) ? Words.Change(indicated) : "none yet"
            );
            yield return ("Rate change under the tariff", Words.Change(review.Change));
            if (review.Limited is { } limited)
                yield return (
                    "Rate change after renewal caps",
                    Words.Change(limited.Premium / review.CurrentPremium - 1)
                );
            yield return ("Projected loss ratio", Words.Percent(review.LossRatio));
            yield return ("Policies that pay more", Words.Share((review.Limited?.Movement ?? review.Movement).Losers));
        }

        if (result.Tariff?.Loaded is { MeanPremium: > 0 } tariff)
        {
            yield return ("Average premium", Money(tariff.MeanPremium));
            yield return ("Average pure premium", Money(tariff.MeanPurePremium));
        }

        if (result.DataQuality is { } data)
        {
            yield return ("Exposure (policy-years)", $"{data.Exposure:N0}");
            yield return ("Claim count", $"{data.ClaimCount:N0}");
            yield return ("Incurred losses", Money(data.ClaimCost));
        }

        yield return ("Warnings", $"{Findings.Warnings(result).Count()}");
        if (result.Failures.Count > 0)
            yield return ("Steps that failed", $"{result.Failures.Count}");
    }
}
