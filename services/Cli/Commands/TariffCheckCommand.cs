using System.CommandLine;
using Ratewright.Portfolios;

namespace Ratewright.Cli;

/// <summary><c>ratewright tariff check</c>: another system's answers against a study's test quotes.</summary>
internal sealed class TariffCheckCommand
{
    private const int FaultsShown = 20;

    private static readonly string[] FaultColumns = [TestQuoteFile.IdColumn, TestQuoteFile.PurposeColumn, "fault"];

    private readonly Argument<string> _tests = new("TESTS")
    {
        Description = $"A study's output folder, or its {TestQuoteFile.Name}.",
    };
    private readonly Argument<string> _answers = new("ANSWERS")
    {
        Description = "A table with each test's id and the other system's premium, which is empty for a refusal.",
    };
    private readonly Option<string> _id = new("--id")
    {
        HelpName = "COLUMN",
        Description = $"The answers' column of ids. Default: {TestQuoteFile.IdColumn}, or else id.",
    };
    private readonly Option<string> _premium = new("--premium")
    {
        HelpName = "COLUMN",
        Description =
            "The answers' column of annual premiums with tax. Each cover's column adds the cover's name, "
            + "as in premium_glass.",
        DefaultValueFactory = _ => "premium",
    };
    private readonly Option<double> _tolerance = new("--tolerance")
    {
        HelpName = "AMOUNT",
        Description = "The largest difference to accept, to allow for the other system's rounding.",
        DefaultValueFactory = _ => 0.01,
    };
    private readonly Option<string> _output = new("--out")
    {
        HelpName = "FILE",
        Description = "Write every mismatch here, as CSV.",
    };
    private readonly FormatOptions _format = new();

    public static Command Create() => new TariffCheckCommand().Build();

    private static RawTable Read(string path, Portfolios.V1.FileFormat format, Calculation calculation) =>
        SourceTable.Read(path, new DiskFiles("").Find(path), format, [], true, calculation);

    private static void Print(AnswerCheck check)
    {
        if (check.Faults.Count > 0)
            Terminal.Table([
                ["TEST", "TOUCHES", "FAULT"],
                .. check.Faults.Take(FaultsShown).Select(fault => new[] { fault.Id, fault.Purpose, fault.Fault }),
            ]);
        if (check.Faults.Count > FaultsShown)
            Terminal.Print($"And {check.Faults.Count - FaultsShown:N0} more; --out writes them all.");
        foreach (string gap in check.Unchecked)
            Terminal.Note(gap);
        Terminal.Print($"{check.Passed:N0} of {check.Tests:N0} test quotes agree.");
    }

    private Command Build()
    {
        const string Description =
            "Check another system's answers to a study's test quotes. "
            + "The exit code is 1 if an answer is wrong or missing.";
        var command = new Command("check", Description) { _tests, _answers, _id, _premium, _tolerance, _output };
        string[] examples =
        [
            "tariff check out/mine answers.csv",
            "tariff check test-quotes.csv answers.xlsx --premium Gross --tolerance 0.5",
        ];
        return _format.AddTo(command).Does(examples, Run);
    }

    private int Run(ParseResult parsed, Settings settings, CancellationToken cancellation)
    {
        double tolerance = Require.NotNegative(parsed.GetValue(_tolerance), _tolerance.Name);
        var target = parsed.GetValue(_output) is { } path
            ? new OutputTarget(_output.Name, path, string.Join(',', FaultColumns), "such faults")
            : null;
        string given = parsed.GetRequiredValue(_tests);
        var calculation = new Calculation(settings.Limits, null, cancellation);
        var asWritten = FormatKeys.Parse([("delimiter", ","), ("decimal_mark", "point"), ("totals_row", "false")]);
        var tests = Read(
            Directory.Exists(given) ? Path.Combine(given, TestQuoteFile.Name) : given,
            asWritten,
            calculation
        );
        var check = _format.Read(_format.Given(parsed), format =>
        {
            var answers = Read(parsed.GetRequiredValue(_answers), format, calculation);
            return new AnswerCheck(tests, answers, parsed.GetValue(_id), parsed.GetRequiredValue(_premium), tolerance);
        });

        void WriteFaults(Stream stream)
        {
            using var csv = new Csv(stream, FaultColumns);
            foreach (var (id, purpose, fault) in check.Faults)
                csv.Write([id, purpose, fault]);
        }

        target?.Write(WriteFaults);
        Print(check);
        return check.Faults.Count > 0 ? CommandLine.Failed : 0;
    }
}
