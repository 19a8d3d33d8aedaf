using Ratewright.Contracts;
using TariffMessage = Ratewright.Tariff.V1.Tariff;

namespace Ratewright.Reporting;

/// <summary>What an exported query reads and passes on.</summary>
public sealed record SqlExport
{
    /// <summary>The table or view of policies, with its schema before a dot if it has one.</summary>
    public string Table { get; init; } = "policies";

    /// <summary>
    /// The columns to repeat before the prices, such as an id. Default: the ids, and those that the tariff reads.
    /// </summary>
    public IReadOnlyList<string> Keep { get; init; } = [];

    /// <summary>The columns that tell policies apart, if they are known.</summary>
    public IReadOnlyList<string> Ids { get; init; } = [];

    /// <summary>
    /// The column of a renewal's annual premium before tax, for a tariff with limits. Default: all is new business.
    /// </summary>
    public string? CurrentPremium { get; init; }
}

/// <summary>
/// Writes a tariff as one SQL query that gives each policy a quote's prices, on SQLite and on PostgreSQL.
/// </summary>
public sealed class TariffSql
{
    /// <summary>How every exported query starts.</summary>
    public const string Opening = "-- Ratewright tariff";

    // The range of a bonus-malus coefficient, as a quote checks it.
    private const double LowestCoefficient = 0.05;
    private const double HighestCoefficient = 10;

    private readonly TariffMessage _tariff;
    private readonly SqlQuery _query;
    private readonly Dictionary<string, SqlCell> _cells = new(Level.Equality);
    private readonly Dictionary<string, SqlFactor> _factors;
    private readonly SqlCell? _coefficient;
    private readonly SqlCell? _currentPremium;
    private readonly IReadOnlyList<string> _kept;

    private TariffSql(TariffMessage tariff, SqlExport export)
    {
        Require.That(tariff.FormatVersion < 3, "", "a tariff of format 3 cannot be written as SQL");
        _tariff = tariff;
        _query = new SqlQuery($"{TableName(export.Table)} AS policy");
        _factors = tariff.Rating.Factors.ToDictionary(
            rated => rated.Factor.Column,
            rated => new SqlFactor(rated, CellOf)
        );
        if (tariff.Coefficient is { } coefficient)
            _coefficient = CellOf(coefficient.Column);
        Require.That(
            export.CurrentPremium is null || tariff.Limits is not null,
            "",
            "a current premium would change nothing: this tariff has no limits on a renewal's change"
        );
        if (export.CurrentPremium is { } premium)
            _currentPremium = CellOf(premium);
        _kept = export.Keep.Count > 0 ? export.Keep : [.. export.Ids.Union(_cells.Keys, Level.Equality)];
    }

    /// <summary>The policy's coefficient as a ratio.</summary>
    private string Ratio =>
        _coefficient is null ? "1" : $"({_coefficient.Number} / {Sql.Number(_tariff.Coefficient.NeutralValue())})";

    /// <param name="tariff">One that a tariff service accepts.</param>
    /// <exception cref="InputException">A name cannot be written in SQL.</exception>
    public static string Write(TariffMessage tariff, SqlExport export) => new TariffSql(tariff, export).Write();

    // A plain name stays unquoted, so that PostgreSQL finds it whatever its case.
    private static string TableName(string table)
    {
        static bool IsPlain(string part) =>
            !char.IsAsciiDigit(part[0]) && part.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_');
        string[] parts = table.Split('.');
        Require.That(parts.All(part => part.Length > 0), "table", "needs a name, such as policies or sales.policies");
        return string.Join('.', parts.Select(part => IsPlain(part) ? part : Sql.Name(part)));
    }

    private SqlCell CellOf(string column)
    {
        _cells.TryAdd(column, new SqlCell(column, _cells.Count + 1));
        return _cells[column];
    }

    private string Write()
    {
        var premium = new SqlPremium(_tariff, Ratio, _currentPremium?.Number);
        ReadCells();
        FindLevels();
        AddRates();
        premium.AddStages(_query);
        _query.AddStage("checked", "Why a policy has no price", [(Refusal(), "refusal")]);
        return Heading() + _query.Finish(Results(premium));
    }

    private void ReadCells()
    {
        IEnumerable<SqlCell?> numbers =
        [
            .. _factors.Values.Where(factor => factor.TakesNumber).Select(factor => factor.Cell),
            .. _factors.Values.SelectMany(factor => factor.Coordinates),
            _coefficient,
            _currentPremium,
        ];
        (string, string)[] columns =
        [
            .. _kept.Select((column, place) => (new SqlCell(column, 0).Source, $"kept_{place + 1}")),
            .. _cells.Values.Select(cell => (cell.TextExpression, cell.Text)),
            .. numbers.OfType<SqlCell>().Distinct().Select(cell => (cell.NumberExpression, cell.Number)),
        ];
        // A tariff without factors reads no column, and a stage needs one.
        if (columns.Length == 0)
            columns = [("1", "one")];
        _query.AddStage("cells", "Each column as text, and as a number if it plainly is one", columns);
    }

    private void FindLevels()
    {
        var lookups = _factors.Values.Select(factor => factor.Lookup(_query));
        foreach (var (part, some) in lookups.Chunk(SqlQuery.MostJoins).Index())
        {
            _query.AddStage(
                $"looked_up_{part + 1}",
                "The levels that the fit saw, and the numbers as slopes take them",
                some.Select(lookup => lookup.Column),
                some.Select(lookup => lookup.Join).OfType<string>()
            );
        }

        _query.AddStage(
            "settled",
            "A level that the fit never saw takes its coordinates or the fallback, or has none",
            _factors.Values.SelectMany(factor => factor.Settled())
        );
    }

    private void AddRates()
    {
        foreach (var (perilPlace, peril) in _tariff.Rating.Perils.Index())
        {
            foreach (var (place, component) in peril.Components.Index())
            {
                string title = $"The {Words.Of(component.Response)} of peril {peril.Peril}";
                new SqlComponent(_query, _tariff.Rating, _factors).AddStages(
                    component,
                    SqlPremium.RateColumn(perilPlace, place),
                    title
                );
            }
        }
    }

    private string Refusal()
    {
        List<(string When, string Reason)> refusals = [.. _factors.Values.SelectMany(factor => factor.Refusals())];
        if (_coefficient is { } coefficient)
        {
            string range = $"{Sql.Number(LowestCoefficient)} AND {Sql.Number(HighestCoefficient)}";
            refusals.Add(
                (
                    $"{coefficient.Number} IS NULL OR {Ratio} NOT BETWEEN {range}",
                    $"'{coefficient.Column}' is no bonus-malus coefficient"
                )
            );
        }

        if (_currentPremium is { } current)
            refusals.Add(
                (
                    $"({current.IsNoNumber}) OR {current.Number} <= 0",
                    $"'{current.Column}' must be above 0, or empty for new business"
                )
            );
        refusals.Add(
            ($"{SqlPremium.Premium} IS NULL", "the values are too far outside the fitted range to give a price")
        );
        return Sql.Case(refusals.Select(refusal => (refusal.When, Sql.Text(refusal.Reason))));
    }

    private string Warnings()
    {
        var byCode = _factors
            .Values.SelectMany(factor => factor.Warnings())
            .GroupBy(warning => warning.Code, warning => warning.When);
        var words = byCode.Select(code => Sql.Case([(string.Join("\n  OR ", code), Sql.Text($"{code.Key} "))], "''"));
        return $"NULLIF(TRIM({string.Join(" || ", words.DefaultIfEmpty("''"))}), '')";
    }

    private IEnumerable<string> Results(SqlPremium premium)
    {
        static string IfPriced(string expression, string name) =>
            $"CASE WHEN refusal IS NULL THEN {expression} END AS {name}";
        foreach (var (place, column) in _kept.Index())
            yield return $"kept_{place + 1} AS {Sql.Name(column)}";
        yield return IfPriced(SqlPremium.PurePremium, "annual_pure_premium");
        yield return IfPriced(SqlPremium.Premium, "annual_premium");
        yield return IfPriced(premium.ExpectedClaims ?? Sql.Real("NULL"), "annual_expected_claims");
        yield return IfPriced(Warnings(), "warnings");
        yield return "refusal";
    }

    private string Heading()
    {
        string currency = _tariff.Currency.Length > 0 ? $", in {_tariff.Currency}" : "";
        List<string> lines =
        [
            $"A year's prices for each policy{currency}. "
                + "A policy that the tariff cannot price has NULLs, and a refusal.",
            "For SQLite 3.35 with its mathematical functions, PostgreSQL 12, and their later versions.",
        ];
        if (_tariff.Limits is not null && _currentPremium is null)
            lines.Add(
                "Every policy is priced as new business: the tariff's limits on a renewal's change are not applied."
            );
        foreach (var rated in _tariff.Rating.Factors.Where(rated => rated.Factor.Age))
            lines.Add($"{rated.Factor.Column} must hold an age in whole years, and no date.");
        return $"{Opening} {_tariff.Id}\n{string.Concat(lines.Select(line => $"{Sql.Comment(line)}\n"))}";
    }
}
