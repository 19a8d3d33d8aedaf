using Ratewright.Contracts;
using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using Ratewright.Tariff.V1;
using Ratewright.Tariffs;

namespace Ratewright.Cli;

/// <summary>A table of policies to quote, read as the tariff's own portfolio was.</summary>
internal sealed class PolicyFile
{
    private readonly RawTable _table;
    private readonly string _tariffId;
    private readonly TextColumn[] _key;
    private readonly double[]? _years;
    private readonly QuotedCovers? _covers;

    /// <param name="path">A file, a folder or a pattern.</param>
    /// <param name="rules">How the study read its policies. The table may lack its ids, exposure and premium.</param>
    /// <param name="named">Columns that the table must have all the same.</param>
    public PolicyFile(
        string path,
        FileFormat format,
        Tariff.V1.Tariff tariff,
        PolicyTerms rules,
        IReadOnlyList<string> named,
        Calculation calculation
    )
    {
        var roles = rules.Columns;
        string[] premiums = tariff.Limits is null ? [] : QuotedPremiums.Columns(tariff, rules, named);
        var resolved = new ResolvedTariff(tariff.ToDomain());
        var files = new DiskFiles("").Find(path);

        // Without a factor no column is needed, but some column must be read to count the rows.
        bool readsAll = tariff.Rating.Factors.Count == 0;
        var wanted = WantedColumns(
            tariff,
            roles,
            named,
            [.. QuotedTerms.Columns(rules), .. premiums, .. QuotedCovers.Columns(resolved)]
        );
        _table = SourceTable.Read(path, files, format, wanted, readsAll, calculation);
        _tariffId = tariff.Id;
        _key = KeyOf(_table, roles);
        var terms = new QuotedTerms(_table, rules, calculation);
        _years = terms.Years;
        _covers = QuotedCovers.Read(_table, resolved, tariff.Covers, terms);
        PricedCovers = [.. resolved.PricedCovers.Select(peril => peril.Name)];
        var factors = tariff.Rating.Factors.Concat(
            TariffInputs.FactorsOfModel(tariff).Where(rated => _table.Find(rated.Factor.Column) is not null)
        );
        Factors = [.. factors.SelectMany(rated => QuotedFactor.Read(_table, rated, terms, calculation))];
        Coefficients = ReadCoefficients(_table, tariff.Coefficient);
        if (tariff.Limits is not null)
            CurrentPremiums = QuotedPremiums.Annual(_table, terms, premiums, tariff, _covers, calculation);
    }

    public int Rows => _table.Rows;

    /// <summary>
    /// One for each value of a request: a factor, or a coordinate of one. A row's value is <c>Values[Codes[row]]</c>.
    /// </summary>
    public IReadOnlyList<(int[] Codes, RiskValue[] Values)> Factors { get; }

    /// <summary>The perils whose prices are given apart. Empty for a tariff without covers.</summary>
    public IReadOnlyList<string> PricedCovers { get; }

    /// <summary>The bonus-malus coefficients by row, as ratios; null if the tariff takes none.</summary>
    public double[]? Coefficients { get; }

    /// <summary>
    /// A year's premium in force by row, at today's rates, and NaN for new business; null if the tariff has no use for
    /// it or the table has none.
    /// </summary>
    public double[]? CurrentPremiums { get; }

    /// <summary>
    /// The policy's id, with the parts of a key joined by slashes; without one, its place in the table.
    /// </summary>
    public string Id(int row) =>
        _key switch
        {
            [] => $"{row + 1}",
            [var only] => only.Text(row),
            _ => string.Join(" / ", _key.Select(column => column.Text(row))),
        };

    public string Place(int row) => $"{_table.Name}, {_table.Place(row)}";

    /// <summary>Years; NaN if missing, and 1 if the table gives none.</summary>
    public double Exposure(int row) => _years?[row] ?? 1;

    /// <summary>Whether two readings of one table have other premiums in force, where both have any.</summary>
    public bool DiffersInPremiums(PolicyFile other) =>
        CurrentPremiums is { } own && other.CurrentPremiums is { } others && !own.SequenceEqual(others);

    /// <summary>The request for one year's price.</summary>
    public QuoteRequest Request(int row, bool brief)
    {
        var request = new QuoteRequest { TariffId = _tariffId, Brief = brief };
        foreach (var (codes, values) in Factors)
            request.Values.Add(values[codes[row]]);
        if (_covers is not null)
            request.Covers.Add(_covers.Of(row).Covers);
        if (Coefficients is not null)
            request.Coefficient = Coefficients[row];
        if (CurrentPremiums is not null && !double.IsNaN(CurrentPremiums[row]))
            request.CurrentPremium = CurrentPremiums[row];
        return request;
    }

    /// <summary>The request for one year's prices of some consecutive rows.</summary>
    public QuoteBatchRequest Batch(int firstRow, int count)
    {
        var rows = firstRow..(firstRow + count);
        return new QuoteBatchRequest
        {
            TariffId = _tariffId,
            Policies = count,
            Columns = { Factors.Select(factor => ColumnOf(factor.Values, factor.Codes[rows])) },
            Coefficients = { Coefficients?[rows] ?? [] },
            CurrentPremiums = { CurrentPremiums?[rows] ?? [] },
            CoverChoices = { _covers?.Choices ?? [] },
            CoverCodes = { _covers?.Codes[rows] ?? [] },
        };
    }

    private static RiskColumn ColumnOf(RiskValue[] distinct, int[] codes)
    {
        // A column with more distinct values than the batch has rows is shorter written out.
        bool isCoded = distinct.Length < codes.Length;
        var values = isCoded ? distinct : Array.ConvertAll(codes, code => distinct[code]);
        var column = new RiskColumn { Column = values[0].Column, Codes = { isCoded ? codes : [] } };
        if (values[0].HasLevel)
            column.Levels.Add(values.Select(value => value.Level));
        else
            column.Numbers.Add(values.Select(value => value.Number));
        return column;
    }

    public static IEnumerable<string> KeyNames(PolicyTable roles) =>
        roles.IdColumns.Append(roles.Id).Where(name => name.Length > 0);

    /// <summary>Those of the key's columns that the table has.</summary>
    private static TextColumn[] KeyOf(RawTable table, PolicyTable roles) =>
        [.. KeyNames(roles).Select(table.Find).OfType<TextColumn>()];

    private static WantedColumn[] WantedColumns(
        Tariff.V1.Tariff tariff,
        PolicyTable roles,
        IEnumerable<string> named,
        IEnumerable<string> ofCovers
    )
    {
        var factors = tariff.Rating.Factors.Select(rated => rated.Factor).ToArray();
        IEnumerable<string?> needed =
        [
            .. factors.Select(factor => factor.Column),
            tariff.Coefficient?.Column,
            .. named,
        ];

        // A rate book's model gives only the pure premium, so the table may lack its factors.
        factors = [.. factors, .. TariffInputs.FactorsOfModel(tariff).Select(rated => rated.Factor)];
        List<string?> useful = [.. KeyNames(roles), .. ofCovers, .. factors.Select(factor => factor.Column)];
        useful.AddRange(factors.SelectMany(factor => new[] { factor.Location?.Latitude, factor.Location?.Longitude }));

        WantedColumn[] columns =
        [
            .. needed.Select(name => new WantedColumn(name ?? "")),
            new WantedColumn(roles.Exposure, Summed: true, Optional: true),
            .. useful.Select(name => new WantedColumn(name ?? "", Optional: true)),
        ];
        return [.. columns.Where(column => column.Name.Length > 0).DistinctBy(column => column.Name, Level.Equality)];
    }

    private static double[]? ReadCoefficients(RawTable table, Coefficient? coefficient)
    {
        if (coefficient is null)
            return null;
        var column = table[coefficient.Column];
        double neutral = coefficient.NeutralValue();
        return column.ByRow(Array.ConvertAll(table.Numbers(column), value => value / neutral));
    }
}
