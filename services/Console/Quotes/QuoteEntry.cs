using Ratewright.Publishing.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.WebConsole;

/// <summary>A quote's form, and what is entered in it.</summary>
/// <param name="Entered">The form's fields as they were sent; none at first.</param>
/// <param name="IsPinned">The visitor asked for this version, whichever is in force.</param>
public sealed record QuoteEntry(QuoteForm Form, IFormCollection Entered, bool IsPinned)
{
    public const string CoverField = "cover";
    public const string CoefficientLabel = "Bonus-malus coefficient";
    public const string CurrentLabel = "Current premium";
    public const string YearsLabel = "Years of cover";

    /// <summary>No policy runs longer, so a larger figure is a slip.</summary>
    private const double MostYears = 100;

    /// <summary>The form's names for the API's fields.</summary>
    internal static IReadOnlyDictionary<string, string> Labels { get; } =
        new Dictionary<string, string>
        {
            ["coefficient"] = CoefficientLabel,
            ["current_premium"] = CurrentLabel,
            ["exposure"] = YearsLabel,
            ["covers"] = "Covers",
            ["values"] = "",
        };

    public ExplainedPrice? Price { get; init; }

    public string? Error { get; init; }

    /// <summary>Another version has come into force since the form was shown.</summary>
    public bool IsOvertaken => Entered["shown"] is [{ } shown] && shown != $"{Form.Version.Version}";

    public static string FieldOf(QuoteInput input) => $"value:{input.Column}";

    /// <summary>A new form has every cover ticked.</summary>
    public bool Wants(string cover) => Entered.Count == 0 || Entered[CoverField].Contains(cover);

    /// <summary>With covers, a factor is needed only by some choices of them, so the quote is left to say.</summary>
    public bool Requires(QuoteInput input) => Form.Covers.Count == 0 && !input.OfModel && !input.MayBeEmpty;

    /// <summary>The level entered for a factor, matched as <c>ratewright quote</c> matches a cell.</summary>
    public string LevelOf(QuoteInput input)
    {
        // A browser rewrites the line breaks in a level, which are put back.
        string entered = Entered[FieldOf(input)].ToString();
        if (input.Levels.FirstOrDefault(level => level.ReplaceLineEndings("\r\n") == entered) is { } listed)
            return listed;
        var matcher = new LevelMatcher(input.Levels);
        return entered.Length == 0 || matcher.Knows(Level.Of(entered))
            ? entered
            : matcher.OnlyMatch(entered) ?? entered;
    }

    /// <summary>A sentence for each level that is not typed as the tariff has it.</summary>
    public IEnumerable<string> Respellings() =>
        from input in Form.Inputs
        let entered = Entered[FieldOf(input)].ToString()
        where !input.Number && LevelOf(input).ReplaceLineEndings("\r\n") != entered
        select $"{input.Column} '{entered}' is taken as '{LevelOf(input)}', the only level that it can mean.";

    /// <summary>By id, so that the price is that of the version which the page names.</summary>
    /// <exception cref="InputException">A number cannot be read, or cannot be meant.</exception>
    internal QuoteRequest Request()
    {
        var request = new QuoteRequest { TariffId = Form.Version.TariffId, Covers = { Form.Covers.Where(Wants) } };
        foreach (var input in Form.Inputs)
        {
            var value = new RiskValue { Column = input.Column };
            if (!input.Number && LevelOf(input).Length == 0)
                continue;
            if (!input.Number)
                value.Level = LevelOf(input);
            else if (NumberIn(FieldOf(input), input.Column) is { } number)
                value.Number = number;
            request.Values.Add(value);
        }

        if (Form.TakesCoefficient && NumberIn("coefficient", CoefficientLabel) is { } coefficient)
            request.Coefficient = coefficient;
        if (NumberIn("current", CurrentLabel) is { } current)
            request.CurrentPremium = current;
        request.Exposure = NumberIn("exposure", YearsLabel) ?? 1;
        Require.That(
            request.Exposure is > 0 and <= MostYears,
            YearsLabel,
            $"must be above 0 and at most {MostYears}, such as 1, or 0.5 for six months"
        );
        return request;
    }

    private double? NumberIn(string field, string label) => TypedNumber.Read(Entered[field].ToString(), label);
}
