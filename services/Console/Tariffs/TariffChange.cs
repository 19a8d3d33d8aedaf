using Ratewright.Publishing.V1;
using Ratewright.Tariff.V1;
using TariffMessage = Ratewright.Tariff.V1.Tariff;

namespace Ratewright.WebConsole;

/// <summary>What one tariff changes against another.</summary>
/// <param name="Remarks">The changes that are no figures, such as a new input.</param>
public sealed record TariffChange(IReadOnlyList<TariffDifference> Figures, IReadOnlyList<string> Remarks)
{
    private const int MostSentences = 40;
    private const int LongestSentence = 500;

    /// <summary>Their rows are amounts, rates and limits, each of which deserves its own sentence.</summary>
    private static readonly string[] ListsOfAmounts = ["base", "loadings", "whole premium"];

    /// <summary>On the policies of the study that built the new tariff; none if it has none.</summary>
    public IReadOnlyList<string> Prices { get; init; } = [];

    /// <summary>Which figures the summary speaks of. The tables show them all.</summary>
    private Func<TariffDifference, bool> IsTold { get; init; } = _ => true;

    internal static TariffChange Of(TariffMessage old, TariffMessage next)
    {
        var figures = TariffDiff.Figures(old, next);
        var remarks = TariffDiff.Remarks(old, next);
        bool areOfOneKind = (old.RateBook is null) == (next.RateBook is null);
        if (areOfOneKind)
            return new([.. figures], [.. remarks]);

        // A loading that has only moved into the base rate would read as one that was dropped.
        static bool IsMovedLoading(TariffDifference figure) =>
            figure.Table == "loadings" && (figure.Old is null || figure.New is null);
        const string BaseRates =
            "A rate book's base rate includes the loadings, which a fitted model lists separately, "
            + "so the two base rates cannot be compared.";
        return new([.. figures], [.. remarks, BaseRates])
        {
            IsTold = figure => figure.Table != "base" && !IsMovedLoading(figure),
        };
    }

    /// <param name="study">The one that built the new tariff; null if none is known.</param>
    internal static async Task<TariffChange> OfAsync(
        Visit visit,
        TariffMessage old,
        TariffMessage next,
        StudyTariff? study
    ) => Of(old, next) with { Prices = await PricesAsync(visit, old, next, study) };

    public static string Title(string peril, string table) =>
        peril is "" or "all" ? Words.Capital(table) : $"{Words.Capital(table)} ({peril})";

    public static string Figure(double? value) => value is { } known ? Words.Number(known) : "none";

    /// <summary>The change in sentences, as many as a history keeps.</summary>
    public IReadOnlyList<string> Summary()
    {
        var tables = Figures
            .Where(IsTold)
            .GroupBy(figure => (figure.Peril, figure.Table))
            .SelectMany(table => OfTable([.. table]));
        List<string> all = [.. Prices, .. Remarks, .. tables];
        if (Remarks.Count == 0 && !Figures.Any(figure => figure.IsChanged))
            all.Add("No table, input or renewal cap changes.");
        if (all.Count > MostSentences)
            all = [.. all.Take(MostSentences - 1), $"There are {all.Count - MostSentences + 1:N0} more changes."];
        return all.ConvertAll(text => text.Length > LongestSentence ? $"{text[..(LongestSentence - 1)]}…" : text);
    }

    private static IEnumerable<string> OfTable(TariffDifference[] table)
    {
        string title = Title(table[0].Peril, table[0].Table);
        var changed = Array.FindAll(table, figure => figure.IsChanged);
        if (changed.Length == 1 || ListsOfAmounts.Contains(table[0].Table))
            return changed.Select(row => $"{title}: {row.Row} was {Figure(row.Old)}, and is {Figure(row.New)}.");
        if (changed.Length == 0)
            return [];

        double[] moves = [.. changed.Select(figure => figure.Change).OfType<double>()];
        string range = moves.Length > 0 ? $", by {Words.Change(moves.Min())} to {Words.Change(moves.Max())}" : "";
        int lost = changed.Count(figure => figure.New is null);
        string refused = lost > 0 ? $" {lost:N0} of them no longer have a price." : "";
        return [$"{title}: {changed.Length:N0} of {table.Length:N0} relativities change{range}.{refused}"];
    }

    private static async Task<string[]> PricesAsync(
        Visit visit,
        TariffMessage old,
        TariffMessage next,
        StudyTariff? study
    )
    {
        if (study is not { PortfolioId.Length: > 0 })
            return ["No prices are compared, since no study on this server holds policies for this tariff."];
        var request = new ComparePricesRequest
        {
            PortfolioId = study.PortfolioId,
            OldTariffId = old.Id,
            NewTariffId = next.Id,
            Rows = study.Rows,
        };
        try
        {
            return [.. InWords(await visit.Tariffs.ComparePricesAsync(request, visit.Call), next.Currency)];
        }
        catch (Exception failure) when (Problem.IsRefusal(failure))
        {
            return [$"The study's policies cannot be priced with both tariffs: {Problem.Of(failure).Message}."];
        }
    }

    private static IEnumerable<string> InWords(PriceComparison prices, string currency)
    {
        var moves = prices.Movement;
        string change = Words.Change(prices.NewPremium / prices.OldPremium - 1);
        yield return $"On the study's {Words.Count(prices.Rows, "row")} under review, the premium changes by {change}: "
            + $"from {Words.Money(prices.OldPremium, currency)} to {Words.Money(prices.NewPremium, currency)}, "
            + "as new business and before tax.";
        yield return $"{Words.Capital(Words.Share(moves.Losers))} of them pay more, "
            + $"and {Words.Share(moves.Winners)} pay less. "
            + $"90% change by {Words.Change(moves.LowChange)} to {Words.Change(moves.HighChange)}.";
        if (prices.RowsNewlyRefused > 0)
            yield return $"The new tariff refuses {Words.Count(prices.RowsNewlyRefused, "row")} that had a price.";
        if (prices.RowsNewlyPriced > 0)
            yield return $"The new tariff prices {Words.Count(prices.RowsNewlyPriced, "row")} that had no price.";
        foreach (var warning in prices.Warnings)
            yield return warning.Message;
    }
}
