using Ratewright.Portfolios.V1;

namespace Ratewright.StudyFiles;

/// <summary>A column of time on risk, with its unit.</summary>
internal sealed record ExposureChoice(ColumnProfile Column, ExposureUnit Unit, Verdict Verdict)
{
    public double Years(int row) =>
        Column[row]
        / Unit switch
        {
            ExposureUnit.Days => 365,
            ExposureUnit.Months => 12,
            _ => 1,
        };
}

/// <summary>
/// Finds the exposure by three signs: its name, values that look like parts of a year, and claims that grow with it.
/// </summary>
internal static class ExposureFinder
{
    // A column needs this much evidence, which a plain name gives alone and any two other signs give together.
    private const int Enough = 4;

    // Claims a year outside this range say that the column is something else, or in another unit.
    private const double LowestFrequency = 0.002;
    private const double HighestFrequency = 5;

    // Numbers that look like days are years only if they have at least this many claims each.
    private const double LowestFrequencyOfLargeCells = 0.01;
    private const double LeastMeanOfDays = 20;
    private const double LeastShareOnRisk = 0.6;

    /// <param name="claims">Each row's number of claims.</param>
    public static ExposureChoice? Find(TableProfile table, double[] claims)
    {
        var ranked = table
            .FreeNumbers.Where(CouldBeExposure)
            .Select(column => (Column: column, Evidence: Evidence(column, claims)))
            .Where(entry => entry.Evidence >= Enough)
            .OrderByDescending(entry => entry.Evidence)
            .ThenByDescending(entry => entry.Column.IsNamed(Names.Earned))
            .ThenBy(entry => entry.Column.Mean)
            .ToArray();
        if (ranked.Length == 0)
            return null;

        var column = ranked[0].Column;
        var unit = UnitOf(column, claims.Sum());
        var rival = ranked.Skip(1).FirstOrDefault(entry => entry.Evidence == ranked[0].Evidence).Column;
        var verdict = Judge(column, unit, rival, claims);
        table.Use(column, verdict);
        return new ExposureChoice(column, unit, verdict);
    }

    /// <summary>The likeliest exposure where the claims are not known yet.</summary>
    public static ColumnProfile? FindByLooks(TableProfile table) =>
        table
            .FreeNumbers.Where(CouldBeExposure)
            .Where(column => EvidenceOfName(column) + EvidenceOfShape(column) >= 2)
            .MaxBy(column => EvidenceOfName(column) + EvidenceOfShape(column));

    // Cancellations may be booked as negative rows, but not most rows.
    private static bool CouldBeExposure(ColumnProfile column) =>
        column.Sum > 0
        && column.ShareWhere(value => value > 0) >= LeastShareOnRisk
        && !column.IsNamed(Names.Premium)
        && (!column.IsNamed(Names.Tenure) || column.IsNamed(Names.Exposure));

    private static int Evidence(ColumnProfile column, double[] claims)
    {
        int byLooks = EvidenceOfName(column) + EvidenceOfShape(column);
        if (column.IsNamed(Names.Exposure))
            return byLooks + Math.Max(0, EvidenceOfClaims(column, claims));

        var unit = UnitOf(column, claims.Sum());
        double frequency = FrequencyOn(column, unit, claims);
        bool isPlausible = frequency is >= LowestFrequency and <= HighestFrequency;
        return isPlausible ? byLooks + EvidenceOfClaims(column, claims) : 0;
    }

    private static double FrequencyOn(ColumnProfile column, ExposureUnit unit, double[] claims)
    {
        var exposure = new ExposureChoice(column, unit, Verdict.Sure(""));
        return claims.Sum() / Enumerable.Range(0, column.Rows).Select(exposure.Years).Where(double.IsFinite).Sum();
    }

    private static int EvidenceOfName(ColumnProfile column)
    {
        if (column.IsNamed(Names.Exposure))
            return Enough + 2;
        return column.IsNamed(Names.MaybeExposure) && !column.IsNamed(Names.LifeEvent) ? 1 : 0;
    }

    private static int EvidenceOfShape(ColumnProfile column)
    {
        if (LooksLikeDays(column))
            return column.Mode is 365 or 366 ? 3 : 2;
        if (LooksLikeMonths(column))
            return 2;
        if (column.IsWhole)
            return 0;

        // Some covers are short, and the longest run a year. Coefficients and ratios do neither.
        bool hasShortCovers = column.Min < 0.45;
        bool endsAtOneYear = column.Quantile(Thresholds.NearlyAll) is >= 0.9 and <= 1.01;
        bool isMostlyTiny = column.Mean <= 0.2;
        bool isPartOfYear = hasShortCovers && endsAtOneYear && !isMostlyTiny;
        bool isHeapedAtOneYear = hasShortCovers && Math.Abs(column.Mode - 1) < 0.01;
        return (isPartOfYear ? 2 : 0) + (isHeapedAtOneYear ? 1 : 0) + (CountsDaysInYears(column) ? 2 : 0);
    }

    private static bool LooksLikeDays(ColumnProfile column)
    {
        const double LongestCover = 800;
        const double ShortestMeanCover = 60;
        bool endsAtOneYear = column.Quantile(Thresholds.NearlyAll) is >= 355 and <= 367;
        return endsAtOneYear && column.Max < LongestCover && column.Mean > ShortestMeanCover;
    }

    private static bool LooksLikeMonths(ColumnProfile column) =>
        column.Max == 12 && column.Mode == 12 && column.Distinct > 2;

    /// <summary>Values such as 0.175342, which is 64 / 365.</summary>
    private static bool CountsDaysInYears(ColumnProfile column)
    {
        const double ToleranceInDays = 0.02;
        const int FewestFractions = 10;
        const double LeastShareOfWholeDays = 0.7;
        double[] yearLengths = [365, 365.25, 366];
        bool IsWholeDays(double years) =>
            yearLengths.Any(length => Math.Abs(years * length - Math.Round(years * length)) < ToleranceInDays);

        double[] fractions = [.. column.Values.Where(value => !double.IsInteger(value))];
        return fractions.Length >= FewestFractions
            && fractions.Count(IsWholeDays) >= LeastShareOfWholeDays * fractions.Length;
    }

    private static int EvidenceOfClaims(ColumnProfile column, double[] claims)
    {
        const double NoGrowth = 0.1;
        double Correlation() =>
            Sample.RankCorrelation(Sample.Rows(column.Rows), row => column[row], row => claims[row]);

        bool hasManyValues = column.Distinct >= Thresholds.ManyValues(column.Rows);
        if (hasManyValues && Correlation() > Thresholds.CloseRanks)
            return Enough;

        var growth = Elasticity.Of(column.Rows, row => column[row], row => claims[row]);
        if (growth.IsSurelyAbove(Thresholds.LeastGrowthOfClaims))
            return 2;
        return growth.IsSurelyBelow(NoGrowth) ? -1 : 1;
    }

    private static ExposureUnit UnitOf(ColumnProfile column, double claims)
    {
        if (column.IsNamed(Names.Days) && column.Max > 2)
            return ExposureUnit.Days;
        if ((column.IsNamed(Names.Months) && column.Max > 2) || LooksLikeMonths(column))
            return ExposureUnit.Months;

        // Cells may hold 365 years too, but then they have the claims of so many.
        double claimsPerUnit = claims / column.Sum;
        bool isTooQuietForYears =
            claimsPerUnit < (LooksLikeDays(column) ? LowestFrequencyOfLargeCells : LowestFrequency);
        return isTooQuietForYears && column.Mean > LeastMeanOfDays ? ExposureUnit.Days : ExposureUnit.Years;
    }

    private static Verdict Judge(ColumnProfile column, ExposureUnit unit, ColumnProfile? rival, double[] claims)
    {
        double frequency = FrequencyOn(column, unit, claims);
        string gives = $"it gives {frequency:G3} claims a year";
        if (rival is not null)
            return Verdict.Unsure(
                $"{gives}; or is it {rival.Name}?",
                stake: frequency / FrequencyOn(rival, UnitOf(rival, claims.Sum()), claims)
            );
        if (frequency is < LowestFrequency or > HighestFrequency)
            return Verdict.Grave($"{gives}, which is hard to believe: check the unit");
        if (
            unit != ExposureUnit.Years
            && !column.IsNamed(Names.Days)
            && !column.IsNamed(Names.Months)
            && !LooksLikeDays(column)
        )
            return Verdict.Grave($"{gives}, but only its values suggest the unit");
        if (EvidenceOfName(column) == 0)
            return Verdict.Unsure($"its values look like time on risk, though its name does not say so; {gives}");
        return Verdict.Sure(gives);
    }
}
