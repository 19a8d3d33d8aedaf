using Google.Protobuf;
using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>A portfolio's stored form: Arrow streams of its rows, of its costs, and of each column's distinct cells.</summary>
internal static class PortfolioFormat
{
    private const string Version = "1";

    private static readonly Dictionary<string, string> NoMetadata = [];

    public static void Write(Portfolio portfolio, Stream stream)
    {
        static (string, Array)[] Present(params (string Name, Array? Values)[] columns) =>
            [.. columns.Where(column => column.Values is not null).Select(column => (column.Name, column.Values!))];

        new ArrowTable(
            Present([
                ("exposure", portfolio.Exposure),
                ("policy", portfolio.Policy),
                ("period", portfolio.Periods),
                .. portfolio.Counts.Select((counts, peril) => ($"claims_{peril}", (Array?)counts)),
                .. portfolio.Columns.Select((column, i) => ($"codes_{i}", (Array?)column.Codes)),
            ]),
            new Dictionary<string, string>
            {
                ["format_version"] = Version,
                ["data_quality"] = Convert.ToBase64String(portfolio.Quality.ToByteArray()),
                ["has_costs"] = string.Concat(portfolio.HasCosts.Select(known => known ? '1' : '0')),
                ["columns"] = $"{portfolio.Columns.Count}",
            }
        ).Write(stream);
        var costs = portfolio.Costs;
        new ArrowTable(
            Present(
                ("peril", costs.Peril),
                ("row", costs.Row),
                ("amount", costs.Amount),
                ("count", costs.Count),
                ("period", costs.Period),
                ("accident", costs.Accident),
                ("source_row", costs.SourceRow),
                ("policy_id", costs.PolicyId)
            ),
            NoMetadata
        ).Write(stream);
        foreach (var column in portfolio.Columns)
            new ArrowTable(
                Present(("level", column.Levels), ("number", column.Numbers)),
                new Dictionary<string, string> { ["name"] = column.Name }
            ).Write(stream);
    }

    public static Portfolio Read(Stream stream)
    {
        var rows = ArrowTable.Read(stream);
        if (rows.Metadata["format_version"] != Version)
            throw new InvalidDataException(
                $"The portfolio is stored in format {rows.Metadata["format_version"]}, which is newer than this release."
            );
        var costs = ArrowTable.Read(stream);
        var quality = DataQuality.Parser.ParseFrom(Convert.FromBase64String(rows.Metadata["data_quality"]));
        Column[] columns =
        [
            .. Enumerable
                .Range(0, int.Parse(rows.Metadata["columns"]))
                .Select(i =>
                {
                    var cells = ArrowTable.Read(stream);
                    return new Column(
                        cells.Metadata["name"],
                        rows.Get<int>($"codes_{i}"),
                        cells.Find<string>("level"),
                        cells.Find<double>("number")
                    );
                }),
        ];
        return new Portfolio(
            rows.Get<double>("exposure"),
            rows.Get<int>("policy"),
            rows.Find<int>("period"),
            columns,
            [.. quality.Perils.Select((_, peril) => rows.Get<int>($"claims_{peril}"))],
            [.. rows.Metadata["has_costs"].Select(known => known == '1')],
            new CostTable(
                costs.Get<int>("peril"),
                costs.Get<int>("row"),
                costs.Get<double>("amount"),
                costs.Get<int>("count"),
                costs.Get<int>("period"),
                costs.Get<int>("accident"),
                costs.Get<int>("source_row"),
                costs.Get<string>("policy_id")
            ),
            quality
        );
    }
}
