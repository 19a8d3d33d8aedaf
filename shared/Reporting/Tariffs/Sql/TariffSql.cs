using Ratewright.Tariff.Engine;
using TariffMessage = Ratewright.Tariff.V1.Tariff;

namespace Ratewright.Reporting;

/// <summary>
/// Writes a tariff as one SQL query that gives each policy a quote's prices, on PostgreSQL, SQLite and DuckDB.
/// </summary>
public sealed class TariffSql
{
    /// <summary>How every exported query starts.</summary>
    public const string Opening = "-- Ratewright tariff";

    private const string IsPriced = "refusal IS NULL";

    private readonly ResolvedTariff _tariff;
    private readonly SqlExport _export;
    private readonly SqlCells _cells;
    private readonly SqlCovers _covers;
    private readonly SqlRating _charged;
    private readonly SqlRating? _model;
    private readonly SqlCell? _coefficient;
    private readonly SqlCell? _currentPremium;
    private readonly SqlPremium _premium;

    private TariffSql(ResolvedTariff tariff, SqlExport export)
    {
        Require.That(
            export.CurrentPremium is null || tariff.Stated.Limits is not null,
            "",
            "a current premium would change nothing: this tariff has no renewal caps"
        );
        Require.That(
            !export.WithoutModel || tariff.IsRateBook,
            "",
            "this tariff is not a rate book, so its model cannot be left out"
        );
        _tariff = tariff;
        _export = export;
        _cells = new SqlCells(export);
        _covers = new SqlCovers(tariff.Covers, _cells, export.Covers);
        _charged = new SqlRating(tariff.Charged, _cells, _covers, mark: "");
        if (tariff.SeparateModel is { } model && !export.WithoutModel)
            _model = new SqlRating(model, _cells, _covers, mark: "model_");
        if (tariff.Stated.Coefficient is { } coefficient)
            _coefficient = _cells[coefficient.Column].AsNumber();
        if (export.CurrentPremium is { } premium)
            _currentPremium = _cells[premium].AsNumber();
        _premium = new SqlPremium(tariff.Steps, _charged, Ratio, _currentPremium?.Number);
    }

    /// <summary>The policy's coefficient as a ratio.</summary>
    private string Ratio =>
        _coefficient is null ? "1" : $"({_coefficient.Number} / {Sql.Number(_tariff.Stated.Coefficient!.Base ?? 1)})";

    /// <summary>The tables that give the pure premium; null if there are none.</summary>
    private SqlRating? Technical => _tariff.IsRateBook ? _model : _charged;

    private string HasPurePremium => _model is null ? IsPriced : $"{IsPriced} AND model_fails = 0";

    /// <exception cref="InputException">The tariff cannot price, or a name cannot be written in SQL.</exception>
    public static string Write(TariffMessage tariff, SqlExport export)
    {
        var writer = new TariffSql(new ResolvedTariff(tariff.ToDomain()), export);
        var heading = writer.Notes(tariff.Currency).Select(line => $"{Sql.Comment(line)}\n");
        return $"{Opening} {tariff.Id}\n{string.Concat(heading)}{writer.Query()}";
    }

    private string Query()
    {
        var query = new SqlQuery(_cells.Source);
        _cells.AddStages(query);
        _covers.AddStages(query);
        _charged.AddStages(query);
        _model?.AddStages(query);
        _premium.AddStages(query);

        List<SqlColumn> checks =
        [
            new("refusal", Sql.Case(Refusals().Select(refusal => (refusal.When, Sql.Text(refusal.Reason))))),
        ];
        if (_model is not null)
            checks.Add(new("model_fails", Sql.Case(_model.Refusals([]).Select(refusal => (refusal.When, "1")), "0")));
        query.AddStage("checked", "Why a policy has no price", checks);
        return query.Finish(Results());
    }

    private IEnumerable<(string When, string Reason)> Refusals()
    {
        foreach (var refusal in _covers.Refusals().Concat(_charged.Refusals(_tariff.Marked)))
            yield return refusal;
        string validRange = $"{Sql.Number(Coefficient.Lowest)} AND {Sql.Number(Coefficient.Highest)}";
        if (_coefficient is { } coefficient)
            yield return (
                $"{coefficient.Number} IS NULL OR {Ratio} NOT BETWEEN {validRange}",
                $"'{coefficient.Column}' is not a valid bonus-malus coefficient"
            );
        if (_currentPremium is { } current)
            yield return (
                $"{current.IsNoNumber} OR {current.Number} <= 0",
                $"'{current.Column}' must be above 0, or empty for new business"
            );
        foreach (var cell in _tariff.Marked.Where(cell => cell.Refuses))
            yield return (IsIn(cell), cell.Message);
        yield return ($"{_premium.Total} IS NULL", "the values are too far outside the fitted range to give a price");
    }

    private string IsIn(MarkedCell cell) =>
        Sql.All([_covers.Holds(cell.Cover), .. cell.Sides.Select(side => _charged.Factors[side.Factor].Meets(side))]);

    private string Warnings()
    {
        List<(string When, string Code)> warnings =
        [
            .. _charged.Warnings(_tariff.Marked),
            .. _tariff.Marked.Where(cell => !cell.Refuses).Select(cell => (IsIn(cell), "referred")),
        ];
        if (_model is not null)
        {
            warnings.AddRange(
                _model.Warnings([]).Select(doubt => (Sql.All("model_fails = 0", doubt.When), doubt.Code))
            );
            warnings.Add(("model_fails = 1", "no_pure_premium"));
        }

        var byCode = warnings.GroupBy(warning => warning.Code, warning => warning.When);
        var words = byCode.Select(code => Sql.Case([(string.Join("\n  OR ", code), Sql.Text($"{code.Key} "))], "''"));
        return $"NULLIF(TRIM({string.Join(" || ", words.DefaultIfEmpty("''"))}), '')";
    }

    /// <param name="isIncluded">Which perils of the model to add up.</param>
    private string PurePremium(Func<RatedPeril, bool> isIncluded)
    {
        var perils = (Technical?.Perils ?? []).Where(isIncluded);
        var amounts = perils.Select(peril => $"{Technical!.Cost(peril)} * {Sql.Number(peril.Steps.PureOverFitted)}");
        return $"({string.Join(" + ", amounts.DefaultIfEmpty(Sql.Real("NULL")))}) * {Ratio}";
    }

    private IEnumerable<string> Results()
    {
        static string If(string condition, string expression, string name) =>
            $"CASE WHEN {condition} THEN {expression} END AS {name}";

        foreach (string kept in _cells.Results())
            yield return kept;
        yield return If(HasPurePremium, PurePremium(_ => true), "annual_pure_premium");
        yield return If(IsPriced, _premium.Total, "annual_premium");
        yield return If(
            HasPurePremium,
            $"({Technical?.Claims() ?? Sql.Real("NULL")}) * {Ratio}",
            "annual_expected_claims"
        );
        yield return If(IsPriced, Warnings(), "warnings");
        yield return "refusal";
        foreach (var cover in _tariff.PricedCovers)
        {
            string? holds = _covers.Holds(cover.Cover);
            yield return If(
                Sql.All(HasPurePremium, holds),
                PurePremium(cover.Includes),
                _cells.NameOf($"annual_pure_premium_{cover.Name}")
            );
            yield return If(
                Sql.All(IsPriced, holds),
                _premium.Of(cover),
                _cells.NameOf($"annual_premium_{cover.Name}")
            );
        }
    }

    private IEnumerable<string> Notes(string currency)
    {
        yield return $"A year's prices for each policy{(currency.Length > 0 ? $", in {currency}" : "")}. "
            + "A policy that the tariff cannot price has NULLs, and a refusal.";
        yield return "For PostgreSQL 12, SQLite 3.35 with its mathematical functions, DuckDB, "
            + "and their later versions.";
        yield return "Each stage ends in a union that adds no row, so that the database works its "
            + "columns out only once.";
        if (!_export.LowerCaseNames)
            yield return "For a PostgreSQL table whose columns were created without quotes, "
                + "export with --lower-case-names.";
        if (_tariff.Stated.Limits is not null && _currentPremium is null)
            yield return "Every policy is priced as new business: the tariff's renewal caps are not applied.";
        var factors = _tariff.Charged.Reader.Factors.Concat(_tariff.SeparateModel?.Reader.Factors ?? []);
        foreach (string column in factors.Where(factor => factor.Factor.Age).Select(factor => factor.Column).Distinct())
            yield return $"{column} must hold an age in whole years, not a date.";
    }
}
