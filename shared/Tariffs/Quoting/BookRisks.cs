using System.Runtime.CompilerServices;

namespace Ratewright.Tariffs;

/// <summary>A book's policies as one rating reads them. Each distinct value of a factor is read only once.</summary>
internal sealed class BookRisks
{
    /// <summary>Past this many in a column, unknown levels share one refusal, since each costs an exception.</summary>
    private const int MostNamedRefusals = 20_000;

    private readonly RiskReader _reader;
    private readonly IReadOnlyList<BookColumn> _given;
    private readonly ReadColumn[] _columns;
    private readonly FactorValue[] _risk;

    /// <exception cref="InputException">A factor has two columns.</exception>
    public BookRisks(RiskReader reader, IReadOnlyList<BookColumn> columns, Calculation calculation)
    {
        _reader = reader;
        _given = columns;
        _risk = new FactorValue[reader.Length];

        // In the book's order, which is the order in which a quote finds faults.
        BookColumn[] read = [.. columns.Where(column => reader.IndexOf(column.Column) >= 0)];
        Require.Distinct(read.Select(column => column.Column.Trim()), "columns");
        _columns = [.. read.Select(column => ReadDistinct(column, calculation))];
        Absent = [.. Enumerable.Range(0, reader.Factors.Length).Except(_columns.Select(column => column.Factor))];
    }

    /// <summary>The factors that the book has no column for.</summary>
    public int[] Absent { get; }

    /// <summary>Reads one policy. The risk is good until the next call.</summary>
    /// <param name="needed">By factor, whether to read it; null for all.</param>
    /// <param name="refusal">Why there is no risk.</param>
    /// <returns>Null if a quote would refuse the policy.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FactorValue[]? Read(int policy, bool[]? needed, Calculation doubts, out InputException? refusal)
    {
        refusal = null;
        foreach (var column in _columns)
        {
            if (needed?[column.Factor] == false)
                continue;
            ref readonly var reading = ref column.Of(policy);
            if (reading.Refusal is not null)
            {
                refusal = reading.Refusal;
                return null;
            }

            // A new place is priced from other columns, so its policy is read whole.
            if (reading.IsNewPlace)
                return ReadWhole(policy, needed, doubts, out refusal);

            _risk[column.Factor] = reading.Value;
            foreach (var doubt in reading.Doubts ?? [])
                doubts.Warn(doubt.Code, doubt.Message);
        }

        foreach (int factor in Absent)
        {
            if (needed?[factor] == false)
                continue;
            refusal = new InputException("values", $"factor '{_reader.Factors[factor].Column}' has no value");
            return null;
        }

        return _risk;
    }

    private static Reading ReadValue(FactorReader factor, RiskValue value, Calculation doubts)
    {
        if (factor.Factor.Location is not null && !factor.Knows(value.Level ?? $"{value.Number}"))
            return new Reading { IsNewPlace = true };

        try
        {
            var read = value.Level is { } level ? factor.Read(level, doubts) : factor.Read(value.Number, doubts);
            return new Reading { Value = read, Doubts = doubts.Warnings.Count > 0 ? [.. doubts.Warnings] : null };
        }
        catch (InputException refusal)
        {
            return new Reading { Refusal = refusal };
        }
    }

    private static bool IsUnknownLevel(FactorReader factor, RiskValue value) =>
        factor is { TakesNumber: false, Fallback: null, Factor.Location: null }
        && value.Level is { } level
        && !factor.Knows(level);

    private ReadColumn ReadDistinct(BookColumn column, Calculation calculation)
    {
        int factor = _reader.IndexOf(column.Column);
        var readings = new Reading[column.Values.Count];
        var doubts = new Calculation();
        var reader = _reader.Factors[factor];
        var unnamed = new InputException("values", $"the tariff has no such level of factor '{reader.Column}'");
        int refusals = 0;
        for (int code = 0; code < readings.Length; code++)
        {
            calculation.ThrowIfCancelled();
            var value = column.Values[code];
            readings[code] =
                refusals >= MostNamedRefusals && IsUnknownLevel(reader, value)
                    ? new Reading { Refusal = unnamed }
                    : ReadValue(reader, value, doubts);
            if (readings[code].Refusal is not null)
                refusals++;
            if (doubts.Warnings.Count > 0)
                doubts = new Calculation();
        }

        return new ReadColumn(factor, column, readings);
    }

    private FactorValue[]? ReadWhole(int policy, bool[]? needed, Calculation doubts, out InputException? refusal)
    {
        try
        {
            refusal = null;
            return _reader.Read([.. _given.Select(column => column.Values[column.CodeOf(policy)])], doubts, needed);
        }
        catch (InputException fault)
        {
            refusal = fault;
            return null;
        }
    }

    /// <summary>What a factor makes of one value.</summary>
    private readonly record struct Reading(
        FactorValue Value,
        Warning[]? Doubts,
        InputException? Refusal,
        bool IsNewPlace
    );

    /// <param name="Readings">By the column's codes.</param>
    private sealed record ReadColumn(int Factor, BookColumn Column, Reading[] Readings)
    {
        public ref readonly Reading Of(int policy) => ref Readings[Column.CodeOf(policy)];
    }
}
