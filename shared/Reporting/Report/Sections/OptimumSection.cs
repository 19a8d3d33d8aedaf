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
            (optimum.IsOnPortfolio ? "Selected rate book" : "As offered", optimum.Before),
            ("Optimised", optimum.Best),
            ("Rate book with the selections below", optimum.Pasted),
        ];
        yield return E("h3", "Price optimisation");
        yield return Note(Account(optimum, currency));
        yield return Charts(Frontier(optimum, kept, currency), Multipliers(optimum));
        yield return Table(
            "Expected results",
            books.Where(row => row.Book is not null),
            new("Prices", row => row.Name),
            new(kept, row => row.Book!.Retention, CellStyle.Percent),
            new("Premium", row => row.Book!.Premium),
            new("Margin", row => row.Book!.Margin)
        );
        yield return Table(
            "Multipliers on the relativities",
            optimum.Levels,
            new("Factor", row => row.Factor),
            new("Level", row => row.Level),
            new("Policies", row => row.Rows),
            new("Multiplier", row => row.Multiplier)
        );
        if (optimum.Selections.Count == 0)
            yield break;
        yield return Note(
            "To adopt these prices, copy the lines below into the study file, after any selections that it already has."
        );
        yield return E("pre", string.Join('\n', StudyLines(optimum)));
    }

    private static string Account(Optimum optimum, string currency)
    {
        string bound = optimum switch
        {
            { IsProven: true } => "No other combination of the allowed multipliers does better.",
            { HasBound: true } =>
                $"The true optimum is at most {Words.Money(optimum.Bound - optimum.Best.Margin, currency)} higher.",
            _ => "There are too many combinations to prove an optimum, so the factors were optimised one at a time "
                + "until none improved.",
        };
        return "Over the price effect's interval, the optimised prices gain from "
            + $"{Words.About(optimum.GainLower, currency)} to {Words.About(optimum.GainUpper, currency)} in margin. "
            + $"{bound} Many jurisdictions restrict price optimisation.";
    }

    private static XElement? Frontier(Optimum optimum, string kept, string currency)
    {
        static Point PointOf(ExpectedBook book) => new(100 * book.Retention, book.Margin);

        return new Chart(
            $"Efficient frontier of margin against {kept.ToLowerInvariant()}",
            $"{kept} (%)",
            $"Margin ({Words.In(currency)})"
        )
            .Add("Frontier", Mark.Line, optimum.Frontier.Select(PointOf))
            .Add("Before optimisation", Mark.Dots, [PointOf(optimum.Before)])
            .Add("Optimised", Mark.Dots, [PointOf(optimum.Best)])
            .Render();
    }

    private static XElement? Multipliers(Optimum optimum)
    {
        var chart = new Chart("Policies by price multiplier", "Multiplier", "Policies")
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
