using Google.Protobuf;
using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>
/// A portfolio's stored form: Arrow streams of its rows, of its costs, and of each column's distinct cells.
/// </summary>
internal static class PortfolioFormat
{
    private const string Version = "1";
    private const string CodesPrefix = "codes_";

    public static void Write(Portfolio portfolio, Stream stream)
    {
        RowsTable(portfolio).Write(stream);
        CostsTable(portfolio.Costs).Write(stream);
        foreach (var column in portfolio.Columns)
        {
            var cells = Present(("level", column.Levels), ("number", column.Numbers));
            new ArrowTable(cells, new Dictionary<string, string> { ["name"] = column.Name }).Write(stream);
        }
    }

    public static Portfolio Read(Stream stream)
    {
        var rows = ArrowTable.Read(stream, holdsCodes: name => name.StartsWith(CodesPrefix, StringComparison.Ordinal));
        string version = rows.Metadata["format_version"];
        if (version != Version)
            throw new InvalidDataException(
                $"The portfolio is stored in format {version}, which is newer than this release."
            );
        var costs = ReadCosts(ArrowTable.Read(stream));
        var columns = new Column[int.Parse(rows.Metadata["columns"])];
        for (int i = 0; i < columns.Length; i++)
        {
            var cells = ArrowTable.Read(stream);
            var codes = rows.GetCodes($"{CodesPrefix}{i}");
            columns[i] = Column.Of(
                cells.Metadata["name"],
                codes,
                cells.Find<string>("level"),
                cells.Find<double>("number")
            );
        }

        var quality = DataQuality.Parser.ParseFrom(Convert.FromBase64String(rows.Metadata["data_quality"]));
        int[][] counts = [.. quality.Perils.Select((_, peril) => rows.Get<int>($"claims_{peril}"))];
        bool[] hasCosts = [.. rows.Metadata["has_costs"].Select(known => known == '1')];
        return new Portfolio(
            rows.Get<double>("exposure"),
            rows.Get<int>("policy"),
            rows.Find<int>("period"),
            columns,
            counts,
            hasCosts,
            costs,
            quality
        )
        {
            Premium = rows.Find<double>("premium"),
        };
    }

    private static (string, object)[] Present(params (string Name, object? Values)[] columns) =>
        [.. columns.Where(column => column.Values is not null).Select(column => (column.Name, column.Values!))];

    private static ArrowTable RowsTable(Portfolio portfolio)
    {
        var columns = Present([
            ("exposure", portfolio.Exposure),
            ("policy", portfolio.Policy),
            ("period", portfolio.Periods),
            .. portfolio.Counts.Select((counts, peril) => ($"claims_{peril}", (object?)counts)),
            .. portfolio.Columns.Select((column, i) => ($"{CodesPrefix}{i}", (object?)column.RowCodes)),
            ("premium", portfolio.Premium),
        ]);
        var metadata = new Dictionary<string, string>
        {
            ["format_version"] = Version,
            ["data_quality"] = Convert.ToBase64String(portfolio.Quality.ToByteArray()),
            ["has_costs"] = string.Concat(portfolio.HasCosts.Select(known => known ? '1' : '0')),
            ["columns"] = $"{portfolio.Columns.Count}",
        };
        return new ArrowTable(columns, metadata);
    }

    private static ArrowTable CostsTable(CostTable costs) =>
        new(
            [
                ("peril", costs.Peril),
                ("row", costs.Row),
                ("amount", costs.Amount),
                ("count", costs.Count),
                ("period", costs.Period),
                ("accident", costs.Accident),
                ("source_row", costs.SourceRow),
                ("policy_id", costs.PolicyId),
            ],
            new Dictionary<string, string>()
        );

    private static CostTable ReadCosts(ArrowTable costs) =>
        new(
            costs.Get<int>("peril"),
            costs.Get<int>("row"),
            costs.Get<double>("amount"),
            costs.Get<int>("count"),
            costs.Get<int>("period"),
            costs.Get<int>("accident"),
            costs.Get<int>("source_row"),
            costs.Get<string>("policy_id")
        );
}
