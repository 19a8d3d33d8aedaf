using System.Text.RegularExpressions;

namespace Ratewright.StudyFiles;

/// <summary>Finds the line of a study file that an error from elsewhere, such as a server's, concerns.</summary>
/// <param name="claimsFile">The path of the study's claims table, if it has one.</param>
internal sealed partial class FaultLocator(YamlNode document, string? claimsFile)
{
    /// <inheritdoc cref="StudyFile.LineAtFault"/>
    public int? LineOf(string field, string message)
    {
        string subject = message.Split(": ")[0];
        string key = StepKeys.OfUpload(field.Length > 0 ? field : subject);
        bool isOfClaims = Path.GetFileName(claimsFile) == subject;
        var claimsSection = isOfClaims ? YamlLines.At(document, "portfolio.claims") : null;
        return LineOfQuoted(message, YamlLines.At(document, key))
            ?? YamlLines.OfPath(document, key)
            ?? LineOfQuoted(message, claimsSection)
            ?? LineOfQuoted(message, document)
            ?? LineOfFile(subject);
    }

    [GeneratedRegex("'([^']+)'")]
    private static partial Regex Quoted();

    /// <summary>Only the first name that a message quotes is at fault. A later one is advice.</summary>
    private static int? LineOfQuoted(string message, YamlNode? within)
    {
        var quoted = Quoted().Match(message);
        if (within is null || !quoted.Success)
            return null;
        return YamlLines.OfValue(within, value => Level.SameName(value, quoted.Groups[1].Value));
    }

    /// <param name="subject">Such as <c>policies.csv, line 12</c>.</param>
    private int? LineOfFile(string subject)
    {
        string name = subject.Split(", ")[0];
        return YamlLines.OfValue(document, value => value == name || Path.GetFileName(value) == name);
    }
}
