using System.Text.RegularExpressions;

namespace Ratewright.StudyFiles;

/// <summary>
/// Notices a table that has a column of claims or of exposure for each year. Its years would pass for perils, and all
/// their claims would be set against one year's exposure.
/// </summary>
internal static partial class ColumnsByYear
{
    /// <exception cref="InputException">
    /// The claims or the exposure that were chosen are those of one such year.
    /// </exception>
    public static void Refuse(PolicyRoles roles)
    {
        var families = roles
            .Table.Columns.Where(column => column.IsNumber && Number().IsMatch(column.Words))
            .GroupBy(column => Number().Replace(column.Words, "#"))
            .Select(family => family.ToArray())
            .Where(family => family.Length > 1)
            .ToArray();

        // Numbers such as 1, 2 and 3 may stand for perils, which have no exposures of their own.
        bool exposureIsByYear = families.Any(family => family[0].IsNamed(Names.Exposure));
        bool AreYears(ColumnProfile[] family) => exposureIsByYear || family.All(column => Year().IsMatch(column.Words));

        ColumnProfile?[] chosen =
        [
            .. roles.Perils.SelectMany(peril => new[] { peril.Count?.Column, peril.Cost?.Column }),
            roles.Time.Exposure?.Column,
        ];
        if (Array.Find(families, family => AreYears(family) && family.Any(chosen.Contains)) is not { } byYear)
            return;
        throw new InputException(
            "",
            $"{roles.Table.Name}: the table is wide, with a column for each year "
                + $"({string.Join(", ", byYear.Select(column => column.Name))}). A study needs a row for each policy "
                + "and year: put the years below each other, with a column that names the year"
        );
    }

    [GeneratedRegex(@"\b\d+\b")]
    private static partial Regex Number();

    [GeneratedRegex(@"\b(19|20)\d\d\b|\b(y|yr|year|ay|fy) \d+\b|\b[012]\d\b")]
    private static partial Regex Year();
}
