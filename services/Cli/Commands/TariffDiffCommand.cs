using System.CommandLine;

namespace Ratewright.Cli;

/// <summary>
/// <c>ratewright tariff diff</c>: what changes between two tariffs, in their tables and in their prices.
/// </summary>
internal sealed class TariffDiffCommand
{
    private const int RowsShownOfTable = 12;

    private static readonly string[] TableColumns = ["peril", "table", "row", "old", "new", "change"];

    private readonly Argument<string> _old = new("OLD") { Description = TariffSource.Forms };
    private readonly Argument<string> _new = new("NEW")
    {
        Description = "The tariff to compare with OLD, given in the same way.",
    };
    private readonly Argument<string?> _policies = new("POLICIES")
    {
        Description = "A table with the factors of both tariffs, to compare their prices on.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<string> _tablesOutput = new("--tables")
    {
        HelpName = "FILE",
        Description = "Write every figure of both tariffs here, as CSV.",
    };
    private readonly Option<string> _pricesOutput = new("--out")
    {
        HelpName = "FILE",
        Description = "Write each policy's two prices here, as CSV.",
    };
    private readonly Option<string> _server = Connection.ServerOption("The orchestrator, for published tariffs.");
    private readonly PolicyOptions _reading = new();

    public static Command Create() => new TariffDiffCommand().Build();

    private static void Print(TariffDifference[] figures, string[] remarks)
    {
        foreach (string remark in remarks)
            Terminal.Print(remark);

        TariffDifference[] changed = Array.FindAll(figures, figure => figure.IsChanged);
        List<string[]> rows =
        [
            ["PERIL", "TABLE", "ROW", "OLD", "NEW", "CHANGE"],
        ];
        foreach (var table in changed.GroupBy(figure => (figure.Peril, figure.Table)))
        {
            // A row that only one tariff prices is the largest change of all.
            var largest = table
                .OrderByDescending(figure => Math.Abs(figure.Change ?? double.MaxValue))
                .Take(RowsShownOfTable)
                .ToHashSet();
            rows.AddRange(table.Where(largest.Contains).Select(RowOf));
            if (table.Count() - largest.Count is > 0 and var more)
                rows.Add([table.Key.Peril, table.Key.Table, $"and {more:N0} more", "", "", ""]);
        }

        if (changed.Length > 0)
            Terminal.Table(rows);
        Terminal.Print($"{changed.Length:N0} of {figures.Length:N0} figures differ.");
    }

    private static string[] RowOf(TariffDifference figure)
    {
        static string Shown(double? value) => value?.ToString("G6") ?? "none";

        return
        [
            figure.Peril,
            figure.Table,
            figure.Row,
            Shown(figure.Old),
            Shown(figure.New),
            PriceChanges.Percent(figure.Change),
        ];
    }

    private static void Write(TariffDifference[] figures, Stream stream)
    {
        using var csv = new Csv(stream, TableColumns);
        foreach (var figure in figures)
            csv.Write([figure.Peril, figure.Table, figure.Row, figure.Old, figure.New, figure.Change]);
    }

    private static OutputTarget? TargetOf(ParseResult parsed, Option<string> option, IEnumerable<string> columns) =>
        parsed.GetValue(option) is { } path
            ? new OutputTarget(option.Name, path, string.Join(',', columns), "such a comparison")
            : null;

    private Command Build()
    {
        var command = new Command(
            "diff",
            "Compare two tariffs' relativities and loadings and, given a file of policies, their premiums."
        )
        {
            _old,
            _new,
            _policies,
            _tablesOutput,
            _pricesOutput,
            _server,
        };
        string[] examples =
        [
            "tariff diff out/2026 out/2027",
            "tariff diff motor out/2027 renewals.csv --out changes.csv --server http://127.0.0.1:5080",
        ];
        return _reading.AddTo(command).Does(examples, RunAsync);
    }

    private async Task<int> RunAsync(ParseResult parsed, Settings settings, CancellationToken cancellation)
    {
        string? policies = parsed.GetValue(_policies);
        Require.That(
            policies is not null || parsed.GetValue(_pricesOutput) is null,
            "--out",
            "needs POLICIES; --tables writes the tables"
        );
        var tablesTarget = TargetOf(parsed, _tablesOutput, TableColumns);
        var pricesTarget = TargetOf(parsed, _pricesOutput, PriceChanges.Columns);

        await using var server = await Connection.OpenIfNamedAsync(parsed.GetValue(_server), settings);
        var old = await TariffSource.LoadAsync(parsed.GetRequiredValue(_old), server, cancellation);
        var next = await TariffSource.LoadAsync(parsed.GetRequiredValue(_new), server, cancellation);
        Terminal.Print($"Old: {old.Title}, tariff {old.Tariff.Id}");
        Terminal.Print($"New: {next.Title}, tariff {next.Tariff.Id}");
        Terminal.Print("");

        TariffDifference[] figures = [.. TariffDiff.Figures(old.Tariff, next.Tariff)];
        Print(figures, [.. TariffDiff.Remarks(old.Tariff, next.Tariff)]);
        tablesTarget?.Write(stream => Write(figures, stream));
        if (policies is null)
            return 0;

        var calculation = new Calculation(settings.Limits, null, cancellation);

        // Each side reads the file as `quote` would. A server's tariff has no study, and borrows the other's.
        var oldSource = _reading.Source(parsed, policies, old, old.Terms ?? next.Terms, calculation);
        var oldFile = _reading.Reading(() => oldSource.ReadWhole(calculation));
        var newSource = _reading.Source(parsed, policies, next, next.Terms ?? old.Terms, calculation);
        var newFile = _reading.Reading(() => newSource.ReadWhole(calculation));
        Require.That(
            oldFile.Rows == newFile.Rows,
            "--totals-row",
            $"is needed: one study takes the last row of {policies} for a total, and the other does not"
        );
        if (oldFile.DiffersInPremiums(newFile))
            calculation.Warn(
                "current_premiums_differ",
                "The two studies read the premiums in force differently, so some of the change comes from that. "
                    + "--current-premium and --exposure name one column for both."
            );
        var changes = new PriceChanges(oldFile, newFile);
        var oldPricer = new LocalPricer(old.Quoter, Detail.Brief, cancellation);
        var newPricer = new LocalPricer(next.Quoter, Detail.Brief, cancellation);
        if (pricesTarget is null)
            changes.Write(oldPricer, newPricer, Stream.Null);
        else
            pricesTarget.Write(stream => changes.Write(oldPricer, newPricer, stream));

        Terminal.Print("");
        changes.Summarise();
        foreach (var warning in calculation.Warnings)
            Terminal.Warn(warning.Code, warning.Message);
        return 0;
    }
}
