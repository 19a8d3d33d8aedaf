using Ratewright.Studies.V1;

namespace Ratewright.Tests;

/// <summary>Studies that the command line runs beside the files of a scratch folder.</summary>
internal static class ScratchStudies
{
    /// <param name="study">The text of the study file.</param>
    /// <param name="output">The name of the output folder.</param>
    public static Ran RunStudy(this Scratch scratch, string study, string output = "out") =>
        Repo.Cli("study", "run", scratch.Write("study.yaml", study), "--out", scratch[output]);

    /// <summary>The result that a run left in an output folder.</summary>
    public static StudyResult Result(this Scratch scratch, string output = "out") =>
        StudyResult.Parser.ParseJson(File.ReadAllText(scratch[$"{output}/result.json"]));

    /// <summary>Runs a study, which must succeed, and reads its result.</summary>
    public static StudyResult ResultOf(this Scratch scratch, string study, string output = "out")
    {
        scratch.RunStudy(study, output).Succeeded();
        return scratch.Result(output);
    }
}
