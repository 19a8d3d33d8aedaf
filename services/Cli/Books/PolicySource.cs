using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using Ratewright.Tariff.V1;
using Ratewright.Tariffs;

namespace Ratewright.Cli;

/// <summary>A file of policies to quote, with the columns to take from it and the rules to read them by.</summary>
/// <param name="Path">A file, a folder or a pattern.</param>
/// <param name="Rules">How the study read its policies. The file may lack its ids, exposure and premium.</param>
/// <param name="Named">Columns that the file must have all the same.</param>
internal sealed record PolicySource(
    string Path,
    FileFormat Format,
    TariffSource Source,
    PolicyTerms Rules,
    IReadOnlyList<string> Named
)
{
    public Tariff.V1.Tariff Tariff => Source.Tariff;

    public ResolvedTariff Resolved => Source.Quoter.Tariff;

    /// <summary>The perils whose prices are given apart. Empty for a tariff without covers.</summary>
    public IReadOnlyList<string> PricedCovers => [.. Resolved.PricedCovers.Select(peril => peril.Name)];

    /// <summary>The columns whose sum is the premium in force. Empty for a tariff without limits.</summary>
    public string[] PremiumColumns => Tariff.Limits is null ? [] : QuotedPremiums.Columns(Tariff, Rules, Named);

    public static IEnumerable<string> KeyNames(PolicyTable roles) =>
        roles.IdColumns.Append(roles.Id).Where(name => name.Length > 0);

    /// <exception cref="InputException">The file cannot be read, or lacks a factor or a named column.</exception>
    public PolicyFile ReadWhole(Calculation calculation) => new(Read(pieces: null, calculation), this, calculation);

    /// <param name="pieces">Takes a long text file's pieces; null to read it whole.</param>
    /// <returns>The rows that were not taken.</returns>
    public RawTable Read(TablePieces? pieces, Calculation calculation)
    {
        // Without a factor no column is needed, but some column must be read to count the rows.
        bool readsAll = Tariff.Rating.Factors.Count == 0;
        var files = new DiskFiles("").Find(Path);
        return SourceTable.Read(Path, files, Format, WantedColumns(), readsAll, calculation, pieces);
    }

    private WantedColumn[] WantedColumns()
    {
        Factor[] charged = [.. Tariff.Rating.Factors.Select(rated => rated.Factor)];
        string?[] needed = [.. charged.Select(factor => factor.Column), Tariff.Coefficient?.Column, .. Named];

        // A rate book's model gives only the pure premium, so the table may lack its factors.
        Factor[] factors = [.. charged, .. TariffInputs.FactorsOfModel(Tariff).Select(rated => rated.Factor)];
        string?[] useful =
        [
            .. KeyNames(Rules.Columns),
            .. QuotedTerms.Columns(Rules),
            .. PremiumColumns,
            .. QuotedCovers.Columns(Resolved),
            .. factors.Select(factor => factor.Column),
            .. factors.SelectMany(factor => new[] { factor.Location?.Latitude, factor.Location?.Longitude }),
        ];

        WantedColumn[] columns =
        [
            .. needed.Select(name => new WantedColumn(name ?? "")),
            new WantedColumn(Rules.Columns.Exposure, Summed: true, Optional: true),
            .. useful.Select(name => new WantedColumn(name ?? "", Optional: true)),
        ];
        return [.. columns.Where(column => column.Name.Length > 0).DistinctBy(column => column.Name, Level.Equality)];
    }
}
