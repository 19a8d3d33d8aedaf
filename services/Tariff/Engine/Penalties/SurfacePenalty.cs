using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>A table with two sides, made of products of a pattern from each. Each product has a ridge.</summary>
/// <remarks>
/// For a pair this is the Kronecker product of its factors' penalties, in the basis that makes it diagonal. Only the
/// products that the penalty leaves most room are kept, which bounds the work whatever the table's size.
/// </remarks>
internal sealed class SurfacePenalty : IPenalty
{
    private readonly SidePatterns _rows;
    private readonly SidePatterns _columns;

    // The first is the constant, which has no penalty.
    private readonly Product[] _products;

    /// <param name="variance">
    /// Of the coefficient of a row pattern times a column pattern, up to a common factor.
    /// </param>
    /// <param name="most">The most products to keep.</param>
    public SurfacePenalty(SidePatterns rows, SidePatterns columns, Func<int, int, double> variance, int most)
    {
        _rows = rows;
        _columns = columns;
        double Room(Product product) => product.Variance * rows.Spreads[product.Row] * columns.Spreads[product.Column];
        var all =
            from row in Enumerable.Range(0, rows.Count)
            from column in Enumerable.Range(0, columns.Count)
            where row + column > 0
            select new Product(row, column, variance(row, column));

        // Rounded, so that the order of a sum cannot decide between equals.
        Product[] kept =
        [
            .. all.Where(product => Room(product) > 0).OrderByDescending(product => (float)Room(product)).Take(most),
        ];
        double room = kept.Sum(Room);
        _products =
        [
            new(0, 0, double.PositiveInfinity),
            .. kept.Select(product => product with { Variance = product.Variance / room }),
        ];
    }

    public Func<Strength, IPosterior> Given(double[] information)
    {
        double[][] lower = InformationOfProducts(information);
        return strength => new Posterior(this, lower, strength.Variance);
    }

    /// <summary>The lower triangle of BᵀWB, summed over the columns first and then over the rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[][] InformationOfProducts(double[] information)
    {
        double[][] byRow = [.. information.Chunk(_columns.Rows)];
        var overColumns = new double[]?[_columns.Count, _columns.Count];
        var ofRows = new double[]?[_rows.Count, _rows.Count];
        var lower = new double[_products.Length][];
        for (int i = 0; i < lower.Length; i++)
        {
            lower[i] = new double[i + 1];
            for (int j = 0; j <= i; j++)
            {
                var (left, right) = (_products[i], _products[j]);
                ref double[]? sums = ref overColumns[
                    Math.Max(left.Column, right.Column),
                    Math.Min(left.Column, right.Column)
                ];
                ref double[]? rows = ref ofRows[Math.Max(left.Row, right.Row), Math.Min(left.Row, right.Row)];
                sums ??= SumByRow(byRow, Times(_columns.Values[left.Column], _columns.Values[right.Column]));
                rows ??= Times(_rows.Values[left.Row], _rows.Values[right.Row]);
                lower[i][j] = Vectors.Dot(rows, sums);
            }
        }

        return lower;
    }

    private static double[] Times(double[] left, double[] right)
    {
        var product = new double[left.Length];
        for (int i = 0; i < product.Length; i++)
            product[i] = left[i] * right[i];
        return product;
    }

    private static double[] SumByRow(double[][] table, double[] weights) =>
        Array.ConvertAll(table, row => Vectors.Dot(weights, row));

    /// <summary>Bᵀ·x, for x by cell.</summary>
    private double[] Project(double[] byCell)
    {
        double[][] byRow = [.. byCell.Chunk(_columns.Rows)];
        var overColumns = new double[]?[_columns.Count];
        double Sum(Product product)
        {
            double[] sums = overColumns[product.Column] ??= SumByRow(byRow, _columns.Values[product.Column]);
            return Vectors.Dot(sums, _rows.Values[product.Row]);
        }

        return Array.ConvertAll(_products, Sum);
    }

    /// <summary>B·c, for c by product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Expand(double[] coefficients)
    {
        var byCell = new double[_rows.Rows * _columns.Rows];
        var ofPattern = new double[_columns.Count];
        for (int row = 0; row < _rows.Rows; row++)
        {
            Array.Clear(ofPattern);
            for (int i = 0; i < _products.Length; i++)
                ofPattern[_products[i].Column] += coefficients[i] * _rows.Values[_products[i].Row][row];
            for (int pattern = 0; pattern < ofPattern.Length; pattern++)
            {
                for (int column = 0; column < _columns.Rows && ofPattern[pattern] != 0; column++)
                    byCell[row * _columns.Rows + column] += ofPattern[pattern] * _columns.Values[pattern][column];
            }
        }

        return byCell;
    }

    private double[] ProductsAt(int cell) =>
        Array.ConvertAll(_products, product =>
            _rows.Values[product.Row][cell / _columns.Rows] * _columns.Values[product.Column][cell % _columns.Rows]
        );

    private readonly record struct Product(int Row, int Column, double Variance);

    private sealed class Posterior : IPosterior
    {
        private readonly SurfacePenalty _surface;
        private readonly Cholesky _factors;

        public Posterior(SurfacePenalty surface, double[][] information, double variance)
        {
            _surface = surface;
            double[][] lower = Array.ConvertAll(information, row => (double[])row.Clone());
            double logVariances = 0;
            for (int i = 1; i < lower.Length; i++)
            {
                double own = variance * surface._products[i].Variance;
                lower[i][i] += 1 / own;
                logVariances += Math.Log(own);
            }

            // The ridges keep every pivot above 0, so none is judged against a scale.
            _factors = new Cholesky(lower, new double[lower.Length], new Calculation());
            Complexity = (_factors.LogDeterminant() + logVariances - Math.Log(information[0][0])) / 2;
        }

        public double Complexity { get; }

        public double[] Solve(double[] pull) => _surface.Expand(_factors.Solve(_surface.Project(pull)));

        public double[] Variances()
        {
            int cells = _surface._rows.Rows * _surface._columns.Rows;
            return [.. Enumerable.Range(0, cells).Select(cell => _factors.Quadratic(_surface.ProductsAt(cell)))];
        }
    }
}
