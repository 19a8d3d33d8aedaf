using System.Globalization;
using Ratewright.Portfolios;

namespace Ratewright.Cli;

/// <summary>Another system's answers, set against a file of test quotes.</summary>
internal sealed class AnswerCheck
{
    /// <summary>Two right answers may differ by this share, from the order of their arithmetic.</summary>
    private const double Noise = 1e-11;

    private static readonly string[] ReferralColumns = ["outcome", "warnings"];

    private readonly double _tolerance;
    private readonly TextColumn _outcomes;
    private readonly TextColumn? _referrals;

    // The whole premium comes first, and then the covers that the answers have.
    private readonly List<(string Name, double[] Expected, double[] Given)> _premiums = [];

    /// <param name="idColumn">Null for the usual names.</param>
    /// <param name="tolerance">An amount.</param>
    /// <exception cref="InputException">A table lacks a column, or a test is answered twice.</exception>
    public AnswerCheck(RawTable tests, RawTable answers, string? idColumn, string premiumColumn, double tolerance)
    {
        Require.That(
            tests.Find(TestQuoteFile.OutcomeColumn) is not null && tests.Rows > 0,
            "",
            $"{tests.Name} is no file of test quotes; a study writes one as {TestQuoteFile.Name}"
        );
        _tolerance = tolerance;
        _outcomes = tests[TestQuoteFile.OutcomeColumn];
        _referrals = ReferralColumns.Select(answers.Find).FirstOrDefault(column => column is not null);
        Tests = tests.Rows;
        ReadPremiums(tests, answers, premiumColumn);
        if (_referrals is null && Enumerable.Range(0, Tests).Any(row => _outcomes.Text(row) == TestQuoteFile.Referred))
            Unchecked.Add($"Referrals are not checked: {answers.Name} has no column 'outcome' that says 'referred'.");

        var rowOfId = RowsById(answers, idColumn ?? answers.Find(TestQuoteFile.IdColumn)?.Name ?? "id");
        for (int test = 0; test < Tests; test++)
        {
            string id = tests[TestQuoteFile.IdColumn].Text(test);
            string? fault = rowOfId.Remove(id, out int answer) ? FaultOf(test, answer) : "has no answer";
            if (fault is null)
                Passed++;
            else
                Faults.Add((id, tests[TestQuoteFile.PurposeColumn].Text(test), fault));
        }

        Faults.AddRange(rowOfId.Keys.Select(id => (id, "", "is answered, but is no test of this file")));
    }

    public int Tests { get; }

    public int Passed { get; }

    public List<(string Id, string Purpose, string Fault)> Faults { get; } = [];

    /// <summary>What the answers do not let it check, in sentences.</summary>
    public List<string> Unchecked { get; } = [];

    private static Dictionary<string, int> RowsById(RawTable answers, string idColumn)
    {
        var ids = Column(answers, idColumn, "--id");
        Dictionary<string, int> rowOfId = [];
        for (int row = 0; row < answers.Rows; row++)
        {
            // An export may write the id 7 as 7.0.
            string id = ids.Text(row);
            if (double.TryParse(id, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
                id = $"{number}";
            Require.That(
                rowOfId.TryAdd(id, row),
                "",
                $"{answers.Name}, {answers.Place(row)}: test '{id}' is answered twice"
            );
        }

        return rowOfId;
    }

    private static TextColumn Column(RawTable answers, string name, string option) =>
        answers.Find(name)
        ?? throw new InputException("", $"{answers.Name} has no column '{name}'; {option} names another");

    /// <summary>By row, with 0 for an empty cell: a system may refuse with either.</summary>
    private static double[] Amounts(RawTable table, TextColumn column) =>
        column.ByRow(Array.ConvertAll(table.Numbers(column), amount => double.IsNaN(amount) ? 0 : amount));

    private void ReadPremiums(RawTable tests, RawTable answers, string premiumColumn)
    {
        _premiums.Add(
            (
                "premium",
                Amounts(tests, tests[TestQuoteFile.PremiumColumn]),
                Amounts(answers, Column(answers, premiumColumn, "--premium"))
            )
        );
        string prefix = $"{TestQuoteFile.PremiumColumn}_";
        foreach (
            var expected in tests.Columns.Where(column => column.Name.StartsWith(prefix, StringComparison.Ordinal))
        )
        {
            string cover = expected.Name[prefix.Length..];
            if (answers.Find($"{premiumColumn}_{cover}") is { } given)
                _premiums.Add(($"premium for {cover}", Amounts(tests, expected), Amounts(answers, given)));
            else
                Unchecked.Add(
                    $"The price of {cover} is not checked: {answers.Name} has no column '{premiumColumn}_{cover}'."
                );
        }
    }

    /// <returns>Null if the answer is right.</returns>
    private string? FaultOf(int test, int answer)
    {
        string outcome = _outcomes.Text(test);
        double premium = _premiums[0].Given[answer];
        if (outcome == TestQuoteFile.Refused)
            return premium == 0 ? null : $"is priced at {premium:N2}, and must be refused";
        if (premium == 0)
            return $"is refused, and must cost {_premiums[0].Expected[test]:N2}";

        foreach (var (name, expected, given) in _premiums)
        {
            double gap = given[answer] - expected[test];
            if (Math.Abs(gap) > _tolerance + Noise * expected[test])
                return $"has a {name} of {given[answer]:N4} for {expected[test]:N4}"
                    + (expected[test] > 0 ? $" ({PriceChanges.Percent(gap / expected[test])})" : "");
        }

        bool? isReferred = _referrals?.Text(answer).Contains("refer", StringComparison.OrdinalIgnoreCase);
        return (outcome == TestQuoteFile.Referred, isReferred) switch
        {
            (true, false) => "must be referred",
            (false, true) => "must not be referred",
            _ => null,
        };
    }
}
