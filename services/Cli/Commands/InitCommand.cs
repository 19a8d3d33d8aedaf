using System.CommandLine;
using Ratewright.Portfolios;

namespace Ratewright.Cli;

internal static class InitCommand
{
    public static Command Create()
    {
        var policies = new Argument<string>("POLICIES")
        {
            Description = "The policies table (CSV, TSV, either gzipped, xlsx or Parquet); or a claims table alone.",
        };
        var claims = new Argument<string>("CLAIMS")
        {
            Description = "The claims table, with a column of policy ids.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var output = new Option<string>("--out")
        {
            HelpName = "FILE",
            Description =
                "Write the study file here, with paths relative to it. Default: standard output, with full paths.",
        };
        var claimsSheet = new Option<string>("--claims-sheet")
        {
            HelpName = "NAME",
            Description = "The claims' worksheet: of CLAIMS or, without it, of POLICIES.",
        };
        var format = new FormatOptions();
        return format
            .AddTo(
                new Command("init", "Print a commented study file, guessed from the tables' columns.")
                {
                    policies,
                    claims,
                    output,
                    claimsSheet,
                }
            )
            .Does(
                [
                    "study init policies.csv claims.csv --out study.yaml",
                    "study init book.xlsx --sheet Policies --claims-sheet Claims > study.yaml",
                ],
                async (parsed, settings, cancellation) =>
                {
                    var calculation = new Calculation(settings.Limits, null, cancellation);
                    string? target = parsed.GetValue(output);
                    Require.That(!File.Exists(target), "--out", $"{target} exists, and is left as it is");
                    TableGuess Guess(string path, (string Key, string Value)[] given) => format.Read(given, settled =>
                        {
                            using var stream = StudyFile.Open(path);
                            string full = Path.GetFullPath(path);
                            return new TableGuess(
                                new TableFile(stream).Read(
                                    new TableRequest(Path.GetFileName(path), settled, [], AllColumns: true),
                                    calculation
                                ),
                                target is null
                                    ? full
                                    : Path.GetRelativePath(Path.GetDirectoryName(Path.GetFullPath(target))!, full),
                                given
                            );
                        });

                    var (first, second, sheet, keys) = (
                        parsed.GetRequiredValue(policies),
                        parsed.GetValue(claims),
                        parsed.GetValue(claimsSheet),
                        format.Given(parsed)
                    );
                    Require.That(
                        second != first || sheet is not null,
                        "--claims-sheet",
                        "is needed, with --sheet, to take both tables from one workbook"
                    );
                    string text = StudyDraft.Write(
                        Guess(first, keys),
                        sheet is not null
                                ? Guess(second ?? first, [.. keys.Where(key => key.Key != "sheet"), ("sheet", sheet)])
                            : second is not null ? Guess(second, keys)
                            : null
                    );
                    if (target is null)
                        Console.Write(text);
                    else
                        await File.WriteAllTextAsync(target, text, cancellation);
                    Terminal.Note("The columns' roles are guesses: read the study file before you trust its prices.");
                    return 0;
                }
            );
    }
}
