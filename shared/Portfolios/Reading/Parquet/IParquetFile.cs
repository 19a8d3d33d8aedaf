namespace Ratewright.Portfolios;

/// <summary>How Parquet stores a column's values.</summary>
internal enum ParquetStorage
{
    Boolean,
    Int32,
    Int64,
    Float,
    Double,
    Bytes,

    /// <summary>The timestamps of Spark and Hive, as 12 bytes.</summary>
    Int96,
}

/// <summary>What a column's stored values stand for, where that changes how they are read.</summary>
internal abstract record ParquetMeaning
{
    /// <summary>Days from 1970.</summary>
    public sealed record Date : ParquetMeaning;

    /// <summary>Units of time from 1970.</summary>
    public sealed record Timestamp(long UnitsPerSecond, bool IsUtc) : ParquetMeaning;

    /// <summary>A whole number, to be divided by ten to the power of the scale.</summary>
    public sealed record Decimal(int Scale) : ParquetMeaning;

    public sealed record Unsigned : ParquetMeaning;

    public sealed record Uuid : ParquetMeaning;

    public sealed record Float16 : ParquetMeaning;
}

/// <summary>A column of a Parquet file that is not in a list.</summary>
/// <param name="Index">Its place among all of the file's columns.</param>
/// <param name="Meaning">Null for a plain number or text.</param>
/// <param name="PresentLevel">The definition level of a row that has a value.</param>
internal sealed record ParquetField(
    int Index,
    string Name,
    ParquetStorage Storage,
    ParquetMeaning? Meaning,
    int PresentLevel
);

/// <summary>Consecutive rows of a column. They last until the next batch is asked for.</summary>
/// <param name="Levels">Each row's definition level.</param>
/// <param name="Values">Only of the rows that have one.</param>
internal readonly record struct ParquetBatch<T>(ReadOnlyMemory<short> Levels, T[] Values);

/// <summary>A library's view of a Parquet file: its columns and their values as they are stored.</summary>
internal interface IParquetFile : IDisposable
{
    long Rows { get; }

    /// <summary>Those in lists too.</summary>
    int Columns { get; }

    double UnpackedBytes { get; }

    IReadOnlyList<ParquetField> FlatFields();

    /// <summary>A column of booleans or numbers. Any checksum of its pages is verified.</summary>
    /// <param name="rows">Reading may stop after this many.</param>
    IEnumerable<ParquetBatch<T>> Numbers<T>(ParquetField field, int rows)
        where T : unmanaged;

    /// <summary>The same for a column that is stored as bytes, or as 96-bit timestamps.</summary>
    IEnumerable<ParquetBatch<ReadOnlyMemory<byte>>> Bytes(ParquetField field, int rows);
}
