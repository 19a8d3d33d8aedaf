using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;
using Ratewright.Portfolios;

namespace Ratewright.StudyFiles;

/// <summary>Writes a study file that asks for all that the guessed columns can support.</summary>
public sealed partial class StudyDraft
{
    private const int MostLevels = 60;
    private const int FewestClaimsForATail = 100;

    private static readonly JsonSerializerOptions Quoting = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private readonly StringBuilder _text = new();

    /// <param name="tables">The policies and then the claims, or either alone.</param>
    /// <exception cref="InputException">A table cannot be read, or no column looks like claims.</exception>
    public static Draft Of(IReadOnlyList<DraftTable> tables, Calculation calculation)
    {
        Require.That(tables.Count is 1 or 2, "", "a draft takes the policies, the claims or both");
        TableGuess[] guesses = [.. tables.Select(table => Read(table, calculation))];
        return new Draft(Write(guesses[0], guesses.ElementAtOrDefault(1)), []);
    }

    private static TableGuess Read(DraftTable table, Calculation calculation)
    {
        Require.That(table.Files.Count == 1, "", $"{table.Path} must be one file");
        using var stream = table.Files[0].Open();
        var request = new TableRequest(table.Files[0].ShortName, FormatKeys.Parse(table.Format), [], AllColumns: true);
        return new TableGuess(new TableFile(stream).Read(request, calculation), table.Path, [.. table.Format]);
    }

    private static string Write(TableGuess first, TableGuess? claims)
    {
        var draft = new StudyDraft();
        draft.Line("# Guessed from the columns. Check each role, then run: ratewright study run THIS-FILE");
        draft.Line($"name: {Quote(first.Table.Name.Split('.')[0])}");
        draft.Line("# currency: EUR");
        bool timed = first.Exposure is not null || first is { Start: not null, End: not null };
        if (
            claims is null
            && !timed
            && first.Columns.Find(column => column.Numbers is not null && column.Named("average|mean|avg|ratio"))
                is { } ratio
        )
            draft.Credibility(first, ratio);
        else if (
            claims is null
            && !timed
            && first is { Perils.Count: 0, Amount: { } amount }
            && amount.Present.All(cost => cost != 0)
        )
            draft.ClaimsAlone(first);
        else
            draft.Portfolio(first, claims);
        return draft._text.ToString();
    }

    [GeneratedRegex(@"^(?!(null|Null|NULL)$)[\p{L}/][\w./]*$")]
    private static partial Regex Plain();

    private static string Quote(string text) => Plain().IsMatch(text) ? text : JsonSerializer.Serialize(text, Quoting);

    private static double Round(double value, int significantDigits = 2) =>
        double.Parse(value.ToString($"G{significantDigits}"));

    private static string Rivals(TableGuess table, GuessedColumn? chosen) =>
        table.Amounts.Where(column => column != chosen).Select(column => Quote(column.Name)).ToArray()
            is { Length: > 0 } others
            ? $"a claim's whole cost; or is it {string.Join(", or ", others)}?"
            : "";

    private void Line(string line) => _text.Append(line).Append('\n');

    private void Key(int indent, string key, GuessedColumn? column, string comment = "")
    {
        if (column is not null)
            Line($"{new string(' ', indent)}{key}: {Quote(column.Name)}{(comment.Length > 0 ? $"  # {comment}" : "")}");
    }

    private void File(TableGuess table)
    {
        Line($"    file: {Quote(table.Path)}");
        if (table.Format.Length > 0)
            Line(
                $"    format: {{{string.Join(", ", table.Format.Select(entry => $"{entry.Key}: {Quote(entry.Value)}"))}}}"
            );
    }

    private void Credibility(TableGuess table, GuessedColumn ratio)
    {
        Line("experience:\n  credibility:  # Bühlmann-Straub: each group's mean, blended with the collective's");
        File(table);
        Key(4, "group", table.Columns.Find(column => column != ratio && column != table.Period));
        Key(4, "ratio", ratio);
        Key(
            4,
            "weight",
            table.Columns.Find(column =>
                column != ratio && column.Numbers is not null && column.Named("weight|claims|count|volume")
            )
        );
    }

    private void ClaimsAlone(TableGuess claims)
    {
        Line("portfolio:");
        Claims(claims, null, claims.Amount!, claims.Period is null);
        Gaps([claims.Amount, claims.Period]);
        LargeLosses([.. claims.Amount!.Present.Where(cost => cost > 0).Order()], capped: false);
    }

    private void Claims(TableGuess claims, GuessedColumn? policyId, GuessedColumn amount, bool byDate)
    {
        Line("  claims:");
        File(claims);
        Key(4, "policy_id", policyId);
        Key(4, "amount", amount, Rivals(claims, amount));
        if (byDate && claims.LossDate is not null)
            Key(4, "date", claims.LossDate, "the date of loss; its year is the claim's period");
        else if (claims.Period is not null)
            Key(4, "period", claims.Period, "without it, the claims are one year's");
        else
            Line("    # period: COLUMN  # or date; none was found, so the claims are one year's");
        if (
            claims.Columns.Find(column =>
                column.Named(@"^(claim|sinistre|schaden) ?(id|num(ber|mer)?|no|nr|ref)$")
                && column.Cells.Distinct < column.Cells.Rows
            ) is
            { } repeated
        )
            Line(
                $"    # {Quote(repeated.Name)} repeats, but each row counts as a claim: add up each claim's payments first."
            );
        Key(4, "accident_id", claims.Accident);
    }

    /// <summary>The counts have blanks and no zero, or the costs are blank where there is no claim.</summary>
    private static bool BlanksAreNoClaims(GuessedColumn count, GuessedColumn? cost) =>
        (count.HasGaps && !count.Present.Contains(0))
        || (
            cost is not null && count.Numbers!.Zip(cost.Numbers!).Any(row => row.First == 0 && double.IsNaN(row.Second))
        );

    private void Gaps(IEnumerable<GuessedColumn?> used)
    {
        if (used.FirstOrDefault(column => column is { HasGaps: true }) is { } gappy)
            Line(
                $"  missing_numbers: leave_out  # {Quote(gappy.Name)} has empty cells; the result counts the rows left out"
            );
    }

    private void Portfolio(TableGuess policies, TableGuess? claims)
    {
        var id = policies.Id
            ?? policies.Columns.Find(column =>
                claims?.Table.Find(column.Name) is not null && column != policies.Period
            );
        var perils = claims is null ? policies.Perils : [];
        var amount = claims is null
            ? null
            : claims.Amount
                ?? (
                    claims.Candidates.Where(column => column.Numbers is not null).ToArray() is [var only]
                    && claims.Exposure is null
                        ? only
                        : null
                )
                ?? throw new InputException(
                    "",
                    $"{claims.Table.Name}: no column looks like a claim amount; the policies come first, and then the claims"
                );
        Require.That(
            claims is not null || perils.Count > 0 || policies.Amount is not null,
            "",
            $"{policies.Table.Name}: no column looks like claim counts or costs; give the claims table too"
        );
        bool byDate =
            claims is { LossDate: not null }
            && (claims.Period is null || policies is { Period: null, Exposure: null, Start: not null, End: not null });
        var period = claims is { Period: null } && !byDate ? null : policies.Period;

        Line("portfolio:\n  policies:");
        File(policies);
        Key(4, "id", id);
        Key(4, "period", period);
        double years = Exposure(policies);
        bool summed = years / policies.Table.Rows > 5;
        if (summed)
            Line(
                id is null && policies.Exposure is not null
                    ? "    rows: cells  # each row sums many policies"
                    : "    # The rows average over five years of exposure: check its unit, or set rows to cells or policies."
            );
        Line(
            perils.Count > 1 ? "    perils:"
            : claims is null ? "    # Each row's claims:"
            : "    # Claims are counted from the claims table."
        );
        foreach (var (count, cost) in perils.Count > 1 ? perils : [])
            Line(
                $"      - {{name: {Quote(cost!.Name)}, claim_count: {Quote(count.Name)}, claim_amount: {Quote(cost.Name)}}}"
            );
        Key(4, "claim_count", perils.Count == 1 ? perils[0].Count : null);
        Key(
            4,
            "claim_amount",
            claims is null && perils.Count <= 1
                ? perils.Select(peril => peril.Amount).FirstOrDefault(policies.Amount)
                : null,
            Rivals(policies, perils.Select(peril => peril.Amount).FirstOrDefault(policies.Amount))
        );
        if (claims is not null)
        {
            Claims(
                claims,
                claims.Columns.Find(column => Level.Equality.Equals(column.Name, id?.Name))
                    ?? claims.Id
                    ?? throw new InputException("", $"{claims.Table.Name}: no column looks like the policies' id"),
                amount!,
                byDate
            );
        }

        var factors = policies.Candidates.Where(column => column != id).ToArray();
        if (
            perils.Any(peril => BlanksAreNoClaims(peril.Count, peril.Amount))
            || (claims is null && perils.Count == 0 && BlanksAreNoClaims(policies.Amount!, null))
        )
            Line("  missing_numbers: no_claims  # a blank count or cost is taken as 0");
        else
            Gaps([
                policies.Exposure,
                period,
                amount,
                claims?.Period,
                .. perils.SelectMany(peril => new[] { peril.Count, peril.Amount }),
            ]);
        Factors(factors);
        double[] costs =
        [
            .. (claims is null ? perils.Select(peril => peril.Amount).DefaultIfEmpty(policies.Amount) : [amount])
                .SelectMany(column => column?.Present ?? [])
                .Where(cost => cost > 0)
                .Order(),
        ];
        Sections(summed ? [] : costs, summed, costs.Length > 0);
    }

    /// <returns>The years in all.</returns>
    private double Exposure(TableGuess policies)
    {
        if (policies.Exposure is not { } column)
        {
            bool dated = policies is { Start: not null, End: not null };
            Key(4, "start_date", dated ? policies.Start : null);
            Key(4, "end_date", dated ? policies.End : null, "the last day on risk");
            if (!dated)
                Line("    # exposure: COLUMN  # none was found, so every row counts as one year");
            return policies.Table.Rows;
        }

        double most = column.Present.Max();
        var (unit, perYear) =
            column.Named("days|jours|tage") || (column.IsCount && most is > 300 and <= 366) ? ("days", 365.0)
            : column.Named("months|mois|monate") || (column.IsCount && most == 12) ? ("months", 12.0)
            : ("years", 1.0);
        Key(4, "exposure", column);
        Line($"    exposure_unit: {unit}  # years, months or days");
        return column.Present.Sum() / perYear;
    }

    private void Factors(GuessedColumn[] columns)
    {
        Line("factors:  # categorical, unless banded by breaks or given a transform (linear or log)");
        foreach (var column in columns)
        {
            double[] sorted = [.. column.Present.Order()];
            double[] breaks =
                sorted.Length == 0
                    ? []
                    :
                    [
                        .. Enumerable
                            .Range(1, 5)
                            .Select(sixth => Round(sorted[sorted.Length * sixth / 6]))
                            .Where(bound => bound > sorted[0] && bound <= sorted[^1])
                            .Distinct(),
                    ];
            string name = Quote(column.Name);
            Line(
                column.Cells.Distinct <= 12 || (column.Numbers is null && column.Cells.Distinct <= MostLevels)
                    ? $"  - column: {name}"
                : column.Numbers is null
                    ? $"  # - column: {name}  # {column.Cells.Distinct:N0} levels: group them, or name it under a model's ridge.factors"
                : column.HasGaps || breaks.Length == 0
                    ? $"  # - {{column: {name}, transform: linear}}  # {(column.HasGaps ? "has empty cells" : "nearly constant")}"
                : $"  - {{column: {name}, breaks: [{string.Join(", ", breaks)}]}}"
            );
        }
    }

    private void Sections(double[] costs, bool summed, bool priced)
    {
        if (!summed)
            Line("frequency: {}  # add segment_by: COLUMN to fit each of its levels too");
        LargeLosses(costs, capped: true);
        Line(
            "tariff:\n  models:  # the first is the tariff; several are compared on held-out folds\n    - {name: glm, method: glm, frequency: poisson}"
        );
        if (priced)
            Line("  # loadings: {expenses: 0.33, tax: 0.33}");
        if (summed)
            return;
        Line(
            "experience: {years: 5, max_claims: 4}\nbonus_malus:\n  systems:\n    - builtin: belgium-1971  # or france, or your own levels and rules"
        );
        if (priced)
            Line("  hunger: {interest: 0.05}");
    }

    private void LargeLosses(double[] sorted, bool capped)
    {
        if (sorted.Length < FewestClaimsForATail && capped)
            return;
        double attachment = Round(sorted[(int)(sorted.Length * (capped ? 0.995 : 0.8))]);
        Line(
            capped
                ? $"large_losses:\n  cap: {attachment}  # the excess is spread back over the portfolio"
                : "large_losses:"
        );
        Line("  tail: {}  # set its threshold from the report's mean-excess chart");
        Line(
            $"reinsurance:\n  layers:  # an example: put your treaty here\n    - {{name: example, attachment: {attachment}, limit: {Round(Math.Max(attachment, sorted[^1]), 1)}}}"
        );
    }
}
