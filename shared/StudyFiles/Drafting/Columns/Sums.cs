using MathNet.Numerics.LinearAlgebra;

namespace Ratewright.StudyFiles;

/// <summary>Finds columns that add up to another, as premiums by guarantee do to their total.</summary>
internal static class Sums
{
    // It only keeps the normal equations solvable.
    private const double Ridge = 1e-6;

    /// <returns>Those of the columns that add up to the total on nearly every row; none if no set does.</returns>
    public static ColumnProfile[] PartsOf(ColumnProfile total, IEnumerable<ColumnProfile> columns)
    {
        int[] rows = Sample.Rows(total.Rows);
        ColumnProfile[] smaller = [.. columns.Where(column => column.Sum > 0 && column.Sum < total.Sum)];
        if (smaller.Length < 2 || rows.Length < 2 * smaller.Length)
            return [];

        // Least squares gives each part a weight of 1, and every other column 0.
        var design = Matrix<double>.Build.Dense(rows.Length, smaller.Length, (row, column) =>
            smaller[column].OrZero(rows[row])
        );
        var totals = Vector<double>.Build.Dense(rows.Length, row => total.OrZero(rows[row]));
        var normal =
            design.TransposeThisAndMultiply(design) + Matrix<double>.Build.DenseIdentity(smaller.Length) * Ridge;
        var weights = normal.Solve(design.TransposeThisAndMultiply(totals));
        ColumnProfile[] parts = [.. smaller.Where((_, index) => weights[index] > 0.5)];
        return Sample.Agree(rows, total.OrZero, row => parts.Sum(part => part.OrZero(row))) ? parts : [];
    }
}
