using System.Globalization;
using Google.Protobuf;
using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>
/// A portfolio's stored form: Arrow streams of its rows, of its costs, of each column's distinct cells and of any
/// ledger.
/// </summary>
/// <remarks>
/// Version 2 adds what releases 1.0 and 1.1 would pass over, and so misprice. A portfolio without any keeps version 1.
/// </remarks>
internal static class PortfolioFormat
{
    private const string FirstVersion = "1";
    private const string SecondVersion = "2";
    private const string CodesPrefix = "codes_";

    public static void Write(Portfolio portfolio, Stream stream)
    {
        RowsTable(portfolio).Write(stream);
        CostsFormat.Table(portfolio.Basis.Recorded.Costs).Write(stream);
        foreach (var column in portfolio.Columns)
        {
            var cells = ArrowTable.Present(("level", column.Levels), ("number", column.Numbers));
            new ArrowTable(cells, new Dictionary<string, string> { ["name"] = column.Name }).Write(stream);
        }

        if (portfolio.Basis.Recorded.Ledger is { } ledger)
            LedgerFormat.Write(ledger, stream);
    }

    public static Portfolio Read(Stream stream)
    {
        var rows = ArrowTable.Read(stream, holdsCodes: name => name.StartsWith(CodesPrefix, StringComparison.Ordinal));
        string version = rows.Metadata["format_version"];
        if (version is not (FirstVersion or SecondVersion))
            throw new InvalidDataException(
                $"The portfolio is stored in format {version}, which is newer than this release."
            );
        var costs = CostsFormat.Read(ArrowTable.Read(stream));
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
        var recorded = new RecordedExperience(
            rows.Get<double>("exposure"),
            rows.Get<int>("policy"),
            [.. quality.Perils.Select((name, peril) => ReadPeril(rows, name, peril))],
            costs,
            ReadTimeline(rows, quality, costs)
        )
        {
            Premium = rows.Find<double>("premium"),
            FurtherParts = rows.Find<int>("further_parts"),
            Ledger = rows.Metadata.ContainsKey("has_ledger") ? LedgerFormat.Read(stream) : null,
        };
        byte[] rules = Convert.FromBase64String(rows.Metadata.GetValueOrDefault("rules", ""));
        return new Portfolio(new PricingBasis(recorded), columns, quality)
        {
            Rules = Tariff.V1.Tariff.Parser.ParseFrom(rules),
        };
    }

    private static ArrowTable RowsTable(Portfolio portfolio)
    {
        var recorded = portfolio.Basis.Recorded;
        var columns = ArrowTable.Present([
            ("exposure", recorded.Exposure),
            ("policy", recorded.Policy),
            ("period", recorded.Timeline.NamedPeriods),
            .. recorded.Perils.Select((own, peril) => ($"claims_{peril}", (object?)own.Counts)),
            .. portfolio.Columns.Select((column, i) => ($"{CodesPrefix}{i}", (object?)column.RowCodes)),
            ("premium", recorded.Premium),
        ]);
        var added = ArrowTable.Present([
            .. DateColumns(recorded.Timeline),
            .. recorded.Perils.SelectMany(CoverColumns),
            ("further_parts", recorded.FurtherParts),
        ]);
        var addedSettings = Settings(recorded).ToArray();
        bool needsSecond = added.Length + addedSettings.Length > 0 || CostsFormat.NeedsSecondVersion(recorded.Costs);
        var metadata = new Dictionary<string, string>(addedSettings)
        {
            ["format_version"] = needsSecond ? SecondVersion : FirstVersion,
            ["data_quality"] = Convert.ToBase64String(portfolio.Quality.ToByteArray()),
            ["has_costs"] = string.Concat(recorded.Perils.Select(peril => peril.HasCosts ? '1' : '0')),
            ["rules"] = Convert.ToBase64String(portfolio.Rules.ToByteArray()),
            ["columns"] = $"{portfolio.Columns.Count}",
        };
        if (recorded.Ledger is not null)
            metadata["has_ledger"] = "true";
        return new ArrowTable([.. columns, .. added], metadata);
    }

    private static (string, object?)[] DateColumns(ExperienceTimeline timeline) =>
        [
            ("start_day", timeline.Covers?.Starts),
            ("last_day", timeline.Covers?.Lasts),
            ("first_day", timeline.Covers?.Firsts),
            ("basis_period", timeline.NamedPeriods is null ? timeline.Periods.RowPeriods : null),
        ];

    private static (string, object?)[] CoverColumns(RecordedPeril own, int peril) =>
        [($"holds_{peril}", own.Holders?.Select(holds => holds ? 1 : 0).ToArray()), ($"premium_{peril}", own.Premium)];

    private static IEnumerable<KeyValuePair<string, string>> Settings(RecordedExperience recorded)
    {
        if (recorded.Timeline.Covers is { } covers)
        {
            yield return new("first_day_known", $"{covers.Bounds.First}");
            yield return new("last_day_known", $"{covers.Bounds.Last}");
            if (recorded.Timeline.Periods.RowPeriods is null)
                yield return new("rows_span_periods", "true");
        }

        foreach (var (peril, own) in recorded.Perils.Index().Where(peril => peril.Item.NetOfRecoveries != 1))
            yield return new(
                $"net_of_recoveries_{peril}",
                own.NetOfRecoveries.ToString("R", CultureInfo.InvariantCulture)
            );
    }

    private static RecordedPeril ReadPeril(ArrowTable rows, string name, int peril) =>
        new(name, rows.Get<int>($"claims_{peril}"), HasCosts: rows.Metadata["has_costs"][peril] == '1')
        {
            Holders = rows.Find<int>($"holds_{peril}")?.Select(holds => holds == 1).ToArray(),
            Premium = rows.Find<double>($"premium_{peril}"),
            NetOfRecoveries = double.Parse(
                rows.Metadata.GetValueOrDefault($"net_of_recoveries_{peril}", "1"),
                CultureInfo.InvariantCulture
            ),
        };

    private static ExperienceTimeline ReadTimeline(ArrowTable rows, DataQuality quality, CostTable costs)
    {
        CoverDates? covers = null;
        if (rows.Find<int>("start_day") is { } starts)
        {
            var bounds = new DayRange(
                int.Parse(rows.Metadata["first_day_known"]),
                int.Parse(rows.Metadata["last_day_known"])
            );
            covers = new CoverDates(starts, rows.Get<int>("last_day"), rows.Find<int>("first_day"), bounds);
        }

        int[]? named = rows.Find<int>("period");
        int[]? rowPeriods = rows.Metadata.ContainsKey("rows_span_periods")
            ? null
            : named ?? rows.Find<int>("basis_period");
        return TimelineAccount.Restore(quality, named, rowPeriods, covers, costs);
    }
}
