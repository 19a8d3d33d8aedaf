using System.CommandLine;

namespace Ratewright.Cli;

internal static class DemoCommand
{
    private const string Mark = "# A synthetic portfolio";

    public static Command Create()
    {
        var output = new Option<string>("--out")
        {
            HelpName = "DIR",
            Description = "Where to write the portfolio, its study file and the results.",
            DefaultValueFactory = _ => Path.Combine("out", "demo"),
        };
        return new Command(
            "demo",
            "Generate a seeded, synthetic portfolio with its study file, and run it through every service."
        )
        {
            output,
        }.Does(["demo", "demo --out trial"], async (parsed, settings, cancellation) =>
        {
            string folder = parsed.GetRequiredValue(output),
                study = Path.Combine(folder, "study.yaml"),
                policies = Path.Combine(folder, "policies.csv"),
                claims = Path.Combine(folder, "claims.csv");
            OutputFolder.Check(folder);
            bool ours = File.Exists(study)
                ? File.ReadLines(study).FirstOrDefault("").StartsWith(Mark, StringComparison.Ordinal)
                : !File.Exists(policies) && !File.Exists(claims);
            Require.That(
                ours,
                "--out",
                $"{folder} holds a study.yaml, policies.csv or claims.csv that is not the demo's; choose another folder"
            );
            Directory.CreateDirectory(folder);
            await File.WriteAllTextAsync(study, Resources.Text("study.yaml"), cancellation);
            SyntheticPortfolio.Write(policies, claims);
            Terminal.Note($"Wrote a synthetic portfolio and its study file to {folder}.");
            return await RunCommand.RunAsync(study, folder, null, settings, cancellation);
        });
    }
}
