namespace Ratewright.StudyFiles;

/// <summary>
/// What each row of the policies went through, by the roles guessed so far. The other columns are judged against it.
/// </summary>
/// <param name="Years">NaN where it is missing.</param>
/// <param name="Cost">Zeros if costs are not known.</param>
internal sealed record RowExperience(double[] Years, double[] Claims, double[] Cost)
{
    // As the reader of portfolios has it.
    private const double YearsPerRowOfCells = 5;

    public int Rows => Years.Length;

    /// <summary>Each row sums many policies.</summary>
    public bool AreCells { get; } =
        Years.Where(double.IsFinite).Sum() > YearsPerRowOfCells * Years.Length
        || Claims.Average() >= Thresholds.ClaimsPerRowOfCells;

    public double ShareWithClaims { get; } = (double)Claims.Count(claims => claims > 0) / Claims.Length;
}
