namespace Ratewright.StudyFiles;

/// <summary>
/// Finds the columns that follow from a row's claims or its exposure. They would fit the past perfectly, and are not
/// known when a policy is priced.
/// </summary>
internal sealed class Leaks
{
    private const int MostLevels = 100;
    private const int FewestRowsPerLevel = 20;
    private const int FewestValuesOfOutcome = 10;
    private const double MostShareOfExposureExplained = 0.6;

    // Where more of the rows have a claim, having one marks nothing.
    private const double MostShareWithClaims = 0.7;

    private readonly RowExperience _experience;
    private readonly int[] _sample;
    private readonly int[] _sampleWithClaims;
    private readonly (string Name, Func<int, double> Of)[] _outcomes;

    public Leaks(RowExperience experience, ColumnProfile? premium)
    {
        _experience = experience;
        _sample = Sample.Rows(experience.Rows);
        _sampleWithClaims = Sample.RowsWhere(experience.Rows, row => experience.Claims[row] > 0);
        var (years, claims, cost) = experience;
        _outcomes =
        [
            ("the number of claims", row => claims[row]),
            ("the cost", row => cost[row]),
            ("the average cost", row => cost[row] / claims[row]),
            ("the frequency", row => claims[row] / years[row]),
            ("the cost per year", row => cost[row] / years[row]),
            ("the loss ratio", row => cost[row] / premium?[row] ?? double.NaN),
        ];
    }

    /// <returns>Null if the column tells of the risk, as far as its values show.</returns>
    public Verdict? Judge(ColumnProfile column) =>
        FromExposure(column) ?? FromPresenceOfClaims(column) ?? FromOutcomes(column);

    private Verdict? FromExposure(ColumnProfile column)
    {
        if (column.IsNumber && column.Distinct > 2)
        {
            double correlation = Math.Abs(
                Sample.RankCorrelation(_sample, row => column[row], row => _experience.Years[row])
            );
            if (correlation > Thresholds.SameOrder)
                return Verdict.Sure("it follows from the exposure");

            // A factor's few levels may well order the sizes of cells, but many values that do so are a volume.
            bool hasManyValues = column.Distinct > Thresholds.ManyValues(column.Rows);
            if (hasManyValues && correlation > Thresholds.CloseRanks)
                return Verdict.Unsure(
                    "it grows with the exposure, as a volume does; divide it by the exposure to rate on it"
                );
        }

        bool hasFewLevels = column.Distinct <= Math.Min(MostLevels, column.Rows / FewestRowsPerLevel);
        if (!_experience.AreCells && hasFewLevels && ShareOfExposureExplained(column) > MostShareOfExposureExplained)
            return Verdict.Unsure("it all but gives the exposure, so it may be known only when the cover has ended");
        return null;
    }

    /// <summary>The variance of the exposure between the column's levels, over its whole variance.</summary>
    private double ShareOfExposureExplained(ColumnProfile column)
    {
        const double LeastVariance = 1e-4;
        int[] rows = Array.FindAll(_sample, row => double.IsFinite(_experience.Years[row]));
        if (rows.Length == 0)
            return 0;
        double mean = rows.Average(row => _experience.Years[row]);
        double total = rows.Sum(row => Math.Pow(_experience.Years[row] - mean, 2));
        double between = rows.GroupBy(column.Code)
            .Sum(level => level.Count() * Math.Pow(level.Average(row => _experience.Years[row]) - mean, 2));
        return total > LeastVariance * rows.Length ? between / total : 0;
    }

    /// <summary>Whether the column's cells tell the rows with a claim from the others.</summary>
    private Verdict? FromPresenceOfClaims(ColumnProfile column)
    {
        double usualShare = _experience.ShareWithClaims;
        if (usualShare is 0 or > MostShareWithClaims || _experience.AreCells)
            return null;

        var claimedByCode = new int[column.Distinct];
        for (int row = 0; row < column.Rows; row++)
            claimedByCode[column.Code(row)] += _experience.Claims[row] > 0 ? 1 : 0;
        int claimed = claimedByCode.Sum();

        // Such a column mostly holds one cell, such as 0 or a blank, and something else where there is a claim.
        int plainRows = column.RowsOfCode(column.CommonestCode);
        int markedRows = column.Rows - plainRows;
        int claimedAndMarked = claimed - claimedByCode[column.CommonestCode];
        if (IsBeyondChance(claimedAndMarked, markedRows))
            return Verdict.Sure("it follows from the claims: it leaves its usual value only on rows that have one");

        const double LeastShareOfMarkedRows = 0.4;
        const double FewestClaimsMissed = 10;
        bool marksEveryClaim = claimedAndMarked >= Thresholds.NearlyAll * claimed;
        bool marksLittleElse = claimedAndMarked >= LeastShareOfMarkedRows * markedRows;
        bool plainRowsShouldClaim = plainRows > markedRows && plainRows * usualShare >= FewestClaimsMissed;
        if (marksEveryClaim && marksLittleElse && plainRowsShouldClaim)
            return Verdict.Sure("it follows from the claims: rows with its usual value have none");

        // A bonus-malus class taken after the year has levels that only a claim leads to.
        const double LeastShareOfClaims = 0.25;
        int inTelltaleLevels = column
            .Codes.Where(code => IsBeyondChance(claimedByCode[code], column.RowsOfCode(code)))
            .Sum(code => claimedByCode[code]);
        if (inTelltaleLevels >= LeastShareOfClaims * claimed)
            return Verdict.Unsure(
                "nearly every row at some of its values has a claim, so it may have been set after the claims"
            );
        return null;
    }

    /// <summary>Nearly all of some rows have a claim, and they are too many for that to be luck.</summary>
    private bool IsBeyondChance(int claimed, int rows)
    {
        const double Chance = 1e-5;
        return claimed >= Thresholds.Most * rows && Math.Pow(_experience.ShareWithClaims, claimed) < Chance;
    }

    private Verdict? FromOutcomes(ColumnProfile column)
    {
        if (!column.IsNumber || column.Distinct < FewestValuesOfOutcome)
            return null;
        foreach (var (name, outcome) in _outcomes)
        {
            if (Sample.RankCorrelation(_sampleWithClaims, row => column[row], outcome) > Thresholds.SameOrder)
                return Verdict.Sure($"it follows from the claims, as {name} does");
        }

        bool isVolume =
            _experience.AreCells
            && column.Distinct > Thresholds.ManyValues(column.Rows)
            && Sample.RankCorrelation(_sample, row => column[row], row => _experience.Claims[row])
                > Thresholds.CloseRanks;
        return isVolume ? Verdict.Unsure("it grows with the number of claims, as a volume does") : null;
    }
}
