using System.Runtime;

namespace Ratewright.Cli;

/// <summary>Has the runtime compile, on a spare core, the methods that the same command needed last time.</summary>
/// <remarks>
/// Precompiling leaves out the generic code that spans libraries, which is some thousands of methods. The list of them
/// is kept beside the program, so it goes when the tool is removed. Where it cannot be written, only this speed is
/// lost.
/// </remarks>
internal static class StartupProfile
{
    public static void Replay(string[] args)
    {
        string? command = args switch
        {
            ["study", "run", ..] or ["demo", ..] => "run",
            ["study", "init", ..] => "init",
            ["quote", ..] => "quote",
            _ => null,
        };

        // A run that only prints its help would replace the list with a far shorter one.
        if (command is null || args.Contains("--help"))
            return;
        ProfileOptimization.SetProfileRoot(AppContext.BaseDirectory);
        ProfileOptimization.StartProfile($"{command}.jitprofile");
    }
}
