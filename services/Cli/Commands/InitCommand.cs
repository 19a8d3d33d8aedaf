using System.CommandLine;

namespace Ratewright.Cli;

/// <summary><c>study init</c>: drafts a study file from tables.</summary>
internal sealed class InitCommand
{
    private const string SheetKey = "sheet";

    private static readonly string[] Examples =
    [
        "study init policies.csv claims.csv --out study.yaml",
        "study init book.xlsx --sheet Policies --claims-sheet Claims > study.yaml",
    ];

    private readonly Argument<string> _policies = new("POLICIES")
    {
        Description =
            "The policy data: a CSV, xlsx or Parquet file, or a zip, a folder or a pattern of them. "
            + "If it is the only table, it may instead hold claims, a loss triangle or credibility data.",
    };

    private readonly Argument<string[]> _others = new("CLAIMS")
    {
        Description =
            "The claims, with a column of policy ids. A second policy table with the same key, and a loss triangle, "
            + "may be given too.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<string> _output = new("--out")
    {
        HelpName = "FILE",
        Description =
            "Write the study file here, with paths relative to it. Default: standard output, with full paths.",
    };

    private readonly Option<string> _claimsSheet = new("--claims-sheet")
    {
        HelpName = "NAME",
        Description = "The worksheet that holds the claims: in CLAIMS if that is given, or else in POLICIES.",
    };

    private readonly FormatOptions _format = new();

    public static Command Create()
    {
        var init = new InitCommand();
        var command = new Command("init", "Draft a commented study file from the columns of your data.")
        {
            init._policies,
            init._others,
            init._output,
            init._claimsSheet,
        };
        return init._format.AddTo(command).Does(Examples, init.ExecuteAsync);
    }

    /// <param name="studyPath">Where the study file will be; null if that is not known.</param>
    private static DraftTable TableAt(string path, (string Key, string Value)[] format, string? studyPath)
    {
        var files = new DiskFiles("").Find(path);
        string pathInStudy = Path.GetFullPath(path);
        if (studyPath is not null)
        {
            string studyFolder = Path.GetDirectoryName(Path.GetFullPath(studyPath))!;
            pathInStudy = Path.GetRelativePath(studyFolder, pathInStudy);
        }

        return new DraftTable(pathInStudy, files) { Format = format };
    }

    private async Task<int> ExecuteAsync(ParseResult parsed, Settings settings, CancellationToken cancellation)
    {
        string? studyPath = parsed.GetValue(_output);
        Require.That(
            !File.Exists(studyPath),
            "--out",
            $"{studyPath} exists, and is left as it is; choose another name"
        );
        var tables = Tables(parsed, studyPath);
        var calculation = new Calculation(settings.Limits, null, cancellation);
        var draft = _format.NamingOptions(() => StudyDraft.Of(tables, calculation));

        if (studyPath is null)
            Console.Write(draft.Text);
        else
            await File.WriteAllTextAsync(studyPath, draft.Text, cancellation);
        NoteUnsure(draft);
        return 0;
    }

    private static void NoteUnsure(Draft draft)
    {
        foreach (var guess in draft.Guesses.Where(guess => guess.IsUnsure))
        {
            string role = guess.Key == Guess.LeftOut ? "left out" : guess.Key;
            string subject = guess.Column.Length > 0 ? $"{role} {guess.Column}" : role;
            Terminal.Note($"unsure, line {guess.Line}, {subject}: {guess.Reason}");
        }

        Terminal.Note("The columns' roles are guesses: read the study file before you trust its prices.");
    }

    private DraftTable[] Tables(ParseResult parsed, string? studyPath)
    {
        string policiesPath = parsed.GetRequiredValue(_policies);
        string[] otherPaths = parsed.GetValue(_others) ?? [];
        string? claimsPath = otherPaths.FirstOrDefault();
        string? claimsSheet = parsed.GetValue(_claimsSheet);
        var format = _format.Given(parsed);
        Require.That(
            claimsPath != policiesPath || claimsSheet is not null,
            "--claims-sheet",
            "is needed, with --sheet, to take both tables from one workbook"
        );

        List<DraftTable> tables = [TableAt(policiesPath, format, studyPath)];
        if (claimsSheet is not null)
        {
            var otherKeys = format.Where(entry => entry.Key != SheetKey);
            tables.Add(TableAt(claimsPath ?? policiesPath, [.. otherKeys, (SheetKey, claimsSheet)], studyPath));
        }
        else if (claimsPath is not null)
        {
            tables.Add(TableAt(claimsPath, format, studyPath));
        }

        tables.AddRange(otherPaths.Skip(1).Select(path => TableAt(path, format, studyPath)));
        return [.. tables];
    }
}
