using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine;

/// <summary>Applies a rating to every row of a portfolio, reading each distinct cell as a quote would.</summary>
internal sealed class RatingScorer
{
    /// <summary>The largest size of η that a row's rate is computed from.</summary>
    public const double FarthestEta = 200;

    private readonly RiskReader _reader;
    private readonly RatingData _data;
    private readonly Calculation _calculation;

    // In the order of a risk's values.
    private readonly ValueColumn[] _columns;

    /// <exception cref="InputException">The rating cannot price some row.</exception>
    public RatingScorer(Rating rating, RatingData data, Calculation calculation)
    {
        _reader = new RiskReader(rating.Factors);
        _data = data;
        _calculation = calculation;
        _columns = new ValueColumn[_reader.Length];
        foreach (var (index, factor) in _reader.Factors.Index())
        {
            var column = data.Column(factor.Column);
            if (factor.Factor.Location is not null && !column.RequireLevels().All(factor.Knows))
                ReadPlaces(index, column);
            else
                _columns[index] = new ValueColumn(column.RowCodes, factor.ReadCells(column, calculation));
        }
    }

    public double[] Rates(Component component) => Rates([component], null);

    /// <summary>The product of components by row, multiplied into <paramref name="product"/> if there is one.</summary>
    public double[] Rates(IEnumerable<Component> components, double[]? product)
    {
        if (product is null)
        {
            product = GC.AllocateUninitializedArray<double>(_data.Rows);
            Array.Fill(product, 1);
        }

        foreach (var component in components)
        {
            RowTerm[] terms = [.. component.Terms.Select(term => Prepare(StoredTerm.Of(term, _reader)))];
            _calculation.ForRows(_data.Rows, (from, to) => Multiply(component, terms, product.AsSpan(from..to), from));
        }

        return product;
    }

    /// <summary>Each row's cell in a term's table; <see cref="RiskReader.NewPlace"/> where its map serves.</summary>
    public int[] Cells(Term term)
    {
        var prepared = Prepare(StoredTerm.Of(term, _reader));
        return [.. Enumerable.Range(0, _data.Rows).Select(row => prepared.Locate(row).Cell)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply(Component component, RowTerm[] terms, Span<double> product, int firstRow)
    {
        Span<double> buffer = stackalloc double[RowCodes.BlockRows];
        for (int start = 0; start < product.Length; start += RowCodes.BlockRows)
        {
            var eta = buffer[..Math.Min(RowCodes.BlockRows, product.Length - start)];
            eta.Fill(component.Intercept);
            foreach (var term in terms)
                term.AddEffects(firstRow + start, eta);
            for (int i = 0; i < eta.Length; i++)
                product[start + i] *= component.Rate(Math.Clamp(eta[i], -FarthestEta, FarthestEta));
        }
    }

    private RowTerm Prepare(StoredTerm term)
    {
        var axes = term.Layout.Axes;
        var first = RowSide.Of(axes[0], _columns[term.First]);
        var second = axes.Count > 1 ? RowSide.Of(axes[1], _columns[term.Second]) : null;
        bool needsMap = term.NewPlaces is not null && first.RowOfCode.Contains(RiskReader.NewPlace);
        return new RowTerm(term, first, second, needsMap ? Prepare(term.NewPlaces!) : null);
    }

    /// <summary>Reads places row by row, since a new one is priced from its own row's coordinates.</summary>
    private void ReadPlaces(int index, Column column)
    {
        var factor = _reader.Factors[index];
        var location = factor.Factor.Location!;
        var latitudes = ReadNumbers(location.Latitude);
        var longitudes = ReadNumbers(location.Longitude);
        var values = new FactorValue[_data.Rows];
        for (int row = 0; row < values.Length; row++)
        {
            string level = column.Levels![column.RowCodes[row]];
            double latitude = latitudes[row].Number;
            double longitude = longitudes[row].Number;
            if (factor.Knows(level) || double.IsNaN(latitude) || double.IsNaN(longitude))
            {
                values[row] = factor.Read(level, _calculation);
                continue;
            }

            Coordinates.Check(location, latitude, longitude, "portfolio_id");
            RiskReader.WarnOfNewPlace(factor.Column, level, _calculation);
            values[row] = new FactorValue(RiskReader.NewPlace);
        }

        _columns[index] = new ValueColumn(Selection.All(values.Length), values);
        _columns[_reader.LatitudeIndex(index)] = latitudes;
        FactorValue Wrapped(FactorValue east) => east with { Number = Coordinates.Wrapped(location, east.Number) };
        _columns[_reader.LatitudeIndex(index) + 1] = longitudes with
        {
            Values = Array.ConvertAll(longitudes.Values, Wrapped),
        };
    }

    private ValueColumn ReadNumbers(string name)
    {
        var column = _data.Column(name);
        return new ValueColumn(
            column.RowCodes,
            Array.ConvertAll(column.RequireNumbers(), number => new FactorValue(0, number))
        );
    }

    private sealed record ValueColumn(RowCodes Codes, FactorValue[] Values)
    {
        public FactorValue this[int row] => Values[Codes[row]];
    }

    /// <summary>A side of a table, looked up once for each distinct cell of its column.</summary>
    private sealed record RowSide(RowCodes Codes, int[] RowOfCode, double[] MultiplierOfCode)
    {
        public static RowSide Of(TableAxis axis, ValueColumn column) =>
            new(
                column.Codes,
                Array.ConvertAll(column.Values, axis.RowOf),
                Array.ConvertAll(column.Values, axis.Multiplier)
            );
    }

    private sealed record RowTerm(StoredTerm Stored, RowSide First, RowSide? Second, RowTerm? NewPlaces)
    {
        // Null unless the first side's cell alone decides the effect.
        private readonly double[]? _effectOfCode =
            Second is null && NewPlaces is null
                ? [.. First.RowOfCode.Select((cell, code) => Stored.Coefficients[cell] * First.MultiplierOfCode[code])]
                : null;

        /// <summary>Adds the term's effect to the η of a block of rows.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void AddEffects(int firstRow, Span<double> eta)
        {
            if (_effectOfCode is { } effectOfCode)
            {
                var codes = First.Codes.Read(firstRow, stackalloc int[eta.Length]);
                for (int i = 0; i < eta.Length; i++)
                    eta[i] += effectOfCode[codes[i]];
                return;
            }

            for (int i = 0; i < eta.Length; i++)
            {
                var (cell, multiplier) = Locate(firstRow + i);
                eta[i] +=
                    cell == RiskReader.NewPlace ? NewPlaceEffect(firstRow + i) : Stored.Coefficients[cell] * multiplier;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public (int Cell, double Multiplier) Locate(int row)
        {
            int firstCode = First.Codes[row];
            if (Second is null)
                return (First.RowOfCode[firstCode], First.MultiplierOfCode[firstCode]);
            int secondCode = Second.Codes[row];
            int cell = Stored.Layout.CellAt(First.RowOfCode[firstCode], Second.RowOfCode[secondCode]);
            return (cell, First.MultiplierOfCode[firstCode] * Second.MultiplierOfCode[secondCode]);
        }

        private double NewPlaceEffect(int row) => NewPlaces!.Stored.Coefficients[NewPlaces.Locate(row).Cell];
    }
}
