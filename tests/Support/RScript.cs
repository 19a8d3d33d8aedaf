namespace Ratewright.Tests;

internal static class RScript
{
    /// <summary>
    /// Runs a script beside a table named data.csv, and returns the numbers of each line that it passes to say().
    /// </summary>
    public static double[][] Numbers(string script, IEnumerable<string> table)
    {
        const string Preamble = """
            say <- function(...) cat(format(c(...), digits = 16), "\n")
            data <- read.csv("data.csv")

            """;
        using var scratch = new Scratch();
        scratch.Write("data.csv", string.Join('\n', table) + "\n");
        var ran = Repo.Run([Repo.Tool("Rscript"), scratch.Write("run.R", Preamble + script)], folder: scratch.Folder);
        var lines = ran.Succeeded().Output.Trim().Split('\n');
        return
        [
            .. lines.Select(line =>
                line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(double.Parse).ToArray()
            ),
        ];
    }
}
