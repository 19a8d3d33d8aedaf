using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Cli;

/// <summary>A table of policies to quote, read as the tariff's own portfolio was.</summary>
internal sealed class PolicyFile
{
    private readonly RawTable _table;
    private readonly string _tariffId;
    private readonly (TextColumn Cells, RiskValue[] Values)[] _factors;
    private readonly double[]? _coefficients;
    private readonly double[]? _exposure;
    private readonly TextColumn? _ids;

    /// <param name="roles">The study's columns of ids and exposure, which this table may lack.</param>
    public PolicyFile(
        string path,
        FileFormat format,
        Tariff.V1.Tariff tariff,
        PolicyTable roles,
        Calculation calculation
    )
    {
        Factor[] factors = [.. tariff.Rating.Factors.Select(rated => rated.Factor)];
        var exposure = Exposures.Columns(roles);
        using var stream = StudyFile.Open(path);
        _table = new TableFile(stream).Read(
            new TableRequest(
                Path.GetFileName(path),
                format,
                [
                    .. factors
                        .Select(factor => factor.Column)
                        .Append(tariff.Coefficient?.Column)
                        .OfType<string>()
                        .Select(name => new WantedColumn(name)),
                    .. exposure
                        .Append(new(roles.Id))
                        .Where(column => column.Name.Length > 0)
                        .Select(column => column with { Optional = true }),
                ],
                AllColumns: factors.Length == 0
            ),
            calculation
        );

        (_tariffId, _ids) = (tariff.Id, roles.Id.Length > 0 ? _table.Find(roles.Id) : null);
        _factors =
        [
            .. factors.Select(factor =>
                (
                    _table[factor.Column],
                    factor.Breaks.Count > 0 || factor.Transform != Transform.Unspecified
                        ? Array.ConvertAll(_table.Numbers(_table[factor.Column]), number => new RiskValue
                        {
                            Column = factor.Column,
                            Number = number,
                        })
                        : Array.ConvertAll(_table.Levels(_table[factor.Column], calculation), level => new RiskValue
                        {
                            Column = factor.Column,
                            Level = level,
                        })
                )
            ),
        ];
        if (tariff.Coefficient is { } coefficient)
            _coefficients = _table[coefficient.Column]
                .ByRow(
                    Array.ConvertAll(_table.Numbers(_table[coefficient.Column]), value =>
                        value / (coefficient.HasBase ? coefficient.Base : 1)
                    )
                );
        _exposure = exposure.All(column => _table.Find(column.Name) is not null)
            ? Exposures.Years(_table, roles)
            : null;
    }

    public int Rows => _table.Rows;

    public string Id(int row) => _ids?.Text(row) ?? $"{row + 1}";

    public string Place(int row) => $"{_table.Name}, {_table.Place(row)}";

    /// <summary>Years; NaN if missing, and 1 if the table gives none.</summary>
    public double Exposure(int row) => _exposure?[row] ?? 1;

    /// <summary>The request for one year's price.</summary>
    public QuoteRequest Request(int row, bool brief)
    {
        var request = new QuoteRequest { TariffId = _tariffId, Brief = brief };
        foreach (var (cells, values) in _factors)
            request.Values.Add(values[cells.Codes[row]]);
        if (_coefficients is not null)
            request.Coefficient = _coefficients[row];
        return request;
    }
}
