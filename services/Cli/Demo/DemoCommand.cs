using System.CommandLine;

namespace Ratewright.Cli;

internal static class DemoCommand
{
    /// <summary>How the demo's study file begins, which tells it from a user's.</summary>
    private const string Mark = "# A synthetic portfolio";

    public static Command Create()
    {
        var output = new Option<string>("--out")
        {
            HelpName = "DIR",
            Description = "Where to write the portfolio, its study file and the results.",
            DefaultValueFactory = _ => Path.Combine("out", "demo"),
        };
        var covers = new Option<bool>("--covers")
        {
            Description = "Give about half of the policies an optional glass cover, and review each cover.",
        };
        string description = "Generate a synthetic portfolio with its study file, and run a full rate review on it.";
        var command = new Command("demo", description) { output, covers };
        return command.Does(["demo", "demo --covers --out trial"], (parsed, settings, cancellation) =>
            RunAsync(
                parsed.GetRequiredValue(output),
                parsed.GetValue(covers) ? new GlassCover() : null,
                settings,
                cancellation
            )
        );
    }

    /// <param name="glass">Null for the portfolio without covers.</param>
    private static async Task<int> RunAsync(
        string folder,
        GlassCover? glass,
        Settings settings,
        CancellationToken cancellation
    )
    {
        string study = Path.Combine(folder, "study.yaml");
        string policies = Path.Combine(folder, "policies.csv");
        string claims = Path.Combine(folder, "claims.csv");
        string book = Path.Combine(folder, "current.csv");
        string offers = Path.Combine(folder, "offers.csv");
        OutputFolder.Check(folder);
        string[] tables = [policies, claims, book, offers];
        bool mayWrite = File.Exists(study) ? IsTheDemos(study) : !tables.Any(File.Exists);
        Require.That(
            mayWrite,
            "--out",
            $"{folder} holds a study.yaml, policies.csv, claims.csv, current.csv or offers.csv that is not the demo's; "
                + "choose another folder"
        );

        Directory.CreateDirectory(folder);
        await File.WriteAllTextAsync(study, Resources.Text(glass is null ? "study.yaml" : "covers.yaml"), cancellation);
        await File.WriteAllTextAsync(book, Resources.Text("current.csv"), cancellation);
        SyntheticPortfolio.Write(policies, claims, glass);
        SyntheticOffers.Write(offers);
        Terminal.Note($"Wrote a synthetic portfolio, its rate book in force and its study file to {folder}.");
        return await RunCommand.RunAsync(study, folder, server: null, settings, cancellation);
    }

    private static bool IsTheDemos(string study) =>
        File.ReadLines(study).FirstOrDefault("").StartsWith(Mark, StringComparison.Ordinal);
}
