using System.Runtime.CompilerServices;
using Ratewright.Contracts;
using Ratewright.Portfolios;
using Ratewright.Tariff.Engine;

namespace Ratewright.Cli;

/// <summary>A table of policies to quote, or a piece of one, read as the tariff's own portfolio was.</summary>
internal sealed class PolicyFile
{
    private readonly RawTable _table;
    private readonly TextColumn[] _key;
    private readonly double[]? _years;
    private readonly QuotedCovers? _covers;

    // One for each value of a request: a factor, or a coordinate of one.
    private readonly QuotedColumn[] _factors;

    // By row, as ratios; null if the tariff takes none.
    private readonly double[]? _coefficients;

    // By row, for a year and on-level, with NaN for new business; null if the tariff or the table has none.
    private readonly double[]? _currentPremiums;

    public PolicyFile(RawTable table, PolicySource source, Calculation calculation)
    {
        var tariff = source.Tariff;
        var terms = new QuotedTerms(table, source.Rules, calculation);
        _table = table;
        _key = [.. PolicySource.KeyNames(source.Rules.Columns).Select(table.Find).OfType<TextColumn>()];
        _years = terms.Years;
        _covers = QuotedCovers.Read(table, source.Resolved, tariff.Covers, terms);
        PricedCovers = source.PricedCovers;

        var ofModel = TariffInputs.FactorsOfModel(tariff).Where(rated => table.Find(rated.Factor.Column) is not null);
        var factors = tariff.Rating.Factors.Concat(ofModel);
        _factors = [.. factors.SelectMany(rated => QuotedFactor.Read(table, rated, terms, calculation))];
        _coefficients = ReadCoefficients(table, tariff.Coefficient);
        if (tariff.Limits is not null)
            _currentPremiums = QuotedPremiums.Annual(table, terms, source.PremiumColumns, tariff, _covers, calculation);
    }

    public int Rows => _table.Rows;

    /// <summary>The perils whose prices are given apart. Empty for a tariff without covers.</summary>
    public IReadOnlyList<string> PricedCovers { get; }

    /// <summary>
    /// The policy's id, with the parts of a key joined by slashes; without one, its place in the file.
    /// </summary>
    public string Id(int row) =>
        _key switch
        {
            [] => $"{_table.RowsBefore + row + 1}",
            [var only] => only.Text(row),
            _ => string.Join(" / ", _key.Select(column => column.Text(row))),
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteId(int row, CsvLines lines)
    {
        if (_key is [var only])
            lines.Text(only, row);
        else
            lines.Text(Id(row));
    }

    public string Place(int row) => $"{_table.Name}, {_table.Place(row)}";

    /// <summary>Years; NaN if missing, and 1 if the table gives none.</summary>
    public double Exposure(int row) => _years?[row] ?? 1;

    /// <summary>Whether two readings of one table have other premiums in force, where both have any.</summary>
    public bool DiffersInPremiums(PolicyFile other) =>
        _currentPremiums is { } own && other._currentPremiums is { } others && !own.SequenceEqual(others);

    /// <summary>Some consecutive rows, to be priced for one year each.</summary>
    public Book Book(int firstRow, int count)
    {
        var rows = firstRow..(firstRow + count);
        return new Book(count, [.. _factors.Select(factor => factor.On(firstRow, count))])
        {
            Coefficients = _coefficients?[rows],
            CurrentPremiums = _currentPremiums?[rows],
            Covers = _covers is null ? null : new BookCovers(_covers.Choices, _covers.Codes[rows]),
        };
    }

    private static double[]? ReadCoefficients(RawTable table, Tariff.V1.Coefficient? coefficient)
    {
        if (coefficient is null)
            return null;
        var column = table[coefficient.Column];
        double neutral = coefficient.NeutralValue();
        return column.ByRow(Array.ConvertAll(table.Numbers(column), value => value / neutral));
    }
}
