using System.Text.Encodings.Web;
using System.Text.Json;
using System.Xml.Linq;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>The best prices, their bound and their frontier.</summary>
internal static class OptimumSection
{
    public static IEnumerable<XElement?> Of(Optimum? optimum, DemandModel model, string currency)
    {
        if (optimum is null)
            yield break;
        string kept = Words.Capital(DemandFindings.Kept(model));
        (string Name, ExpectedBook? Book)[] books =
        [
            (optimum.IsOnPortfolio ? "The selected book" : "As offered", optimum.Before),
            ("The best found", optimum.Best),
            ("The book with the selections", optimum.Pasted),
        ];
        yield return E("h3", "The best prices");
        yield return Note(Account(optimum, currency));
        yield return Charts(Frontier(optimum, kept, currency), Multipliers(optimum));
        yield return Table(
            "What is expected",
            books.Where(row => row.Book is not null),
            new("Prices", row => row.Name),
            new(kept, row => row.Book!.Retention, CellStyle.Percent),
            new("Premium", row => row.Book!.Premium),
            new("Margin", row => row.Book!.Margin)
        );
        yield return Table(
            "What each relativity is multiplied by",
            optimum.Levels,
            new("Factor", row => row.Factor),
            new("Level", row => row.Level),
            new("Policies", row => row.Rows),
            new("Multiplier", row => row.Multiplier)
        );
        if (optimum.Selections.Count == 0)
            yield break;
        yield return Note(
            "To charge these, add the selections after any that rate_book has, and set any change shown."
        );
        yield return E("pre", string.Join('\n', StudyLines(optimum)));
    }

    private static string Account(Optimum optimum, string currency)
    {
        string bound = optimum switch
        {
            { IsProven: true } => "No choice on the grid does better.",
            { HasBound: true } =>
                $"No choice on the grid gives over {Words.Money(optimum.Bound - optimum.Best.Margin, currency)} more.",
            _ => "The factors took turns until none gained, and the choices are too many for a bound.",
        };
        return "Over the price effect's interval, the best prices gain from "
            + $"{Words.About(optimum.GainLower, currency)} to "
            + $"{Words.About(optimum.GainUpper, currency)} in margin. {bound} Many jurisdictions restrict prices that "
            + "follow demand.";
    }

    private static XElement? Frontier(Optimum optimum, string kept, string currency)
    {
        static Point PointOf(ExpectedBook book) => new(100 * book.Retention, book.Margin);

        return new Chart(
            $"The frontier of margin against {kept.ToLowerInvariant()}",
            $"{kept} (%)",
            $"Margin ({Words.In(currency)})"
        )
            .Add("Frontier", Mark.Line, optimum.Frontier.Select(PointOf))
            .Add("As they are", Mark.Dots, [PointOf(optimum.Before)])
            .Add("Chosen", Mark.Dots, [PointOf(optimum.Best)])
            .Render();
    }

    private static XElement? Multipliers(Optimum optimum)
    {
        var chart = new Chart("How the prices move", "Multiplier", "Policies")
        {
            Categories = [.. optimum.Multipliers.Select(count => $"{count.Multiplier}")],
            Baseline = 0,
        };
        return chart.Add("Policies", Mark.Bars, optimum.Multipliers.Select(count => (double)count.Rows)).Render();
    }

    private static IEnumerable<string> StudyLines(Optimum optimum)
    {
        yield return "rate_book:";
        if (optimum.HasChange)
            yield return $"  change: {optimum.Change:0.#########}";
        yield return "  selections:";
        foreach (var selection in optimum.Selections)
        {
            string peril = selection.Peril.Length > 0 ? $"peril: {Quoted(selection.Peril)}, " : "";
            var rows = selection.Table.Select(row => $"{{{Cell(row.Level, row.Relativity)}}}");
            string cells = selection.HasRelativity
                ? Cell(selection.Level, selection.Relativity)
                : $"table: [{string.Join(", ", rows)}]";
            string reason = Quoted(selection.Reason);
            yield return $"    - {{{peril}factor: {Quoted(selection.Factor)}, {cells}, reason: {reason}}}";
        }
    }

    private static string Cell(string level, double relativity) => $"level: {Quoted(level)}, relativity: {relativity}";

    /// <summary>A JSON string is a YAML one too.</summary>
    private static string Quoted(string text) =>
        $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";
}
