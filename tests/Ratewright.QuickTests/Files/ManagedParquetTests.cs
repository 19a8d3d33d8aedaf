using ParquetSharp;
using ParquetSharp.IO;
using Ratewright.Numerics;
using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>The reader of Parquet for musl, against Apache's library, on files that the latter writes.</summary>
public class ManagedParquetTests
{
    private const int RowsInGroup = 1_500;

    private static readonly TableRequest AllColumns = new("t", new FileFormat(), [], AllColumns: true);

    private static readonly ParquetDataPageVersion[] PageVersions =
    [
        ParquetDataPageVersion.V1,
        ParquetDataPageVersion.V2,
    ];

    public static MatrixTheoryData<Encoding, ParquetDataPageVersion> Encodings =>
        new(
            [
                Encoding.RleDictionary,
                Encoding.Plain,
                Encoding.DeltaBinaryPacked,
                Encoding.DeltaByteArray,
                Encoding.DeltaLengthByteArray,
                Encoding.ByteStreamSplit,
            ],
            PageVersions
        );

    public static MatrixTheoryData<Compression, ParquetDataPageVersion> Compressions =>
        new(
            [Compression.Snappy, Compression.Gzip, Compression.Brotli, Compression.Zstd, Compression.Lz4],
            PageVersions
        );

    [Theory]
    [MemberData(nameof(Encodings))]
    public void Every_type_gives_the_same_cells(Encoding encoding, ParquetDataPageVersion version)
    {
        var columns = EveryType();
        byte[] file = Write(columns, settings =>
        {
            settings.DataPageVersion(version).DisableDictionary().Encoding(Encoding.Plain);
            foreach (var column in columns.Where(column => column.Encodings.Contains(encoding)))
                settings.Encoding(column.Schema.Name, encoding);

            // A dictionary that outgrows its page gives way to plain values.
            if (encoding == Encoding.RleDictionary)
                settings.EnableDictionary().DictionaryPagesizeLimit(2_000);
        });

        var cells = Cells(Managed(file));
        Assert.Equal((columns.Length - 1, 2 * RowsInGroup), (cells.Length, cells[0].Length));
        Assert.Equal(Cells(Native(file)), cells);

        var sample = AllColumns with { SampleRows = RowsInGroup + 10 };
        Assert.Equal(Cells(Native(file, sample)), Cells(Managed(file, sample)));
    }

    [Theory]
    [MemberData(nameof(Compressions))]
    public void Every_compression_gives_the_same_cells(Compression compression, ParquetDataPageVersion version)
    {
        Written[] columns = [Of("id", row => row), Of("zone", row => row < 500 ? null : $"Z{row % 7}")];
        byte[] file = Write(columns, settings => settings.DataPageVersion(version).Compression(compression));
        Assert.Equal(Cells(Native(file)), Cells(Managed(file)));
    }

    [Fact]
    public void Deltas_of_every_width_give_the_numbers_that_were_written()
    {
        var random = new Random(1);
        foreach (int bits in Enumerable.Range(1, 64))
        {
            long[] numbers =
            [
                .. Enumerable.Range(0, 300).Select(_ => random.NextInt64(long.MinValue, long.MaxValue) >> (64 - bits)),
            ];
            byte[] file = Write(
                [Of("long", row => numbers[row % 300]), Of("int", row => (int)numbers[row % 300])],
                settings => settings.DisableDictionary().Encoding(Encoding.DeltaBinaryPacked)
            );

            var cells = Cells(Managed(file));
            Assert.Equal(numbers.Select(number => $"{number}"), cells[0].Take(300));
            Assert.Equal(numbers.Select(number => $"{(int)number}"), cells[1].Take(300));
        }
    }

    [Fact]
    public void A_dictionary_of_many_values_gives_those_that_were_written()
    {
        const int Rows = 140_000;
        byte[] file = Write([Of("id", row => row * 7919 % Rows)], settings => settings.EnableDictionary(), Rows);
        Assert.Equal(
            Enumerable.Range(0, Rows).Select(row => $"{row * 7919 % Rows}"),
            Cells(Managed(file))[0].Take(Rows)
        );
    }

    [Fact]
    public void What_the_library_would_misread_is_refused_by_column()
    {
        byte[] flags = Write([Of("garage", row => row % 3 == 0)], settings => settings.Encoding(Encoding.Rle));
        Refused("column 'garage' cannot be read on this system, since its values have the encoding RLE", () =>
            Managed(flags)
        );

        byte[] framed = Write([Of("years", row => 0.5 * row)], settings => settings.Compression(Compression.Lz4Hadoop));
        Refused("Hadoop's LZ4", () => Managed(framed));

        byte[] split = Write([Of("cost", row => 1.5m * row, LogicalType.Decimal(29, 3))], settings =>
            settings.DisableDictionary().Encoding(Encoding.ByteStreamSplit)
        );
        Refused("BYTE_STREAM_SPLIT", () => Managed(split));

        byte[] twice = Write([Of("years", row => 1.0), Of("years", row => 2.0)], settings => { });
        Refused("another column has its name", () => Managed(twice));
    }

    [Theory]
    [InlineData(ParquetDataPageVersion.V1, false)]
    [InlineData(ParquetDataPageVersion.V2, false)]
    [InlineData(ParquetDataPageVersion.V1, true)]
    public void A_data_page_or_a_dictionary_that_fails_its_checksum_is_refused(
        ParquetDataPageVersion version,
        bool hasDictionary
    )
    {
        byte[] file = Write([Of<double?>("years", row => row == RowsInGroup + 900 ? 0.123456 : row % 4)], settings =>
        {
            settings.DataPageVersion(version).Compression(Compression.Uncompressed).DisableStatistics();
            if (!hasDictionary)
                settings.DisableDictionary();
        });
        Assert.Equal(2 * RowsInGroup, Managed(file).Rows);

        file[file.AsSpan().IndexOf(BitConverter.GetBytes(0.123456)) + 6] ^= 1;
        Refused("column 'years' is damaged (a page fails its checksum)", () => Managed(file));
    }

    [Theory]
    [InlineData("datapage_v2.snappy", "a", "b", "c")]
    [InlineData("int96_from_spark", "a")]
    [InlineData(
        "byte_stream_split_extended.gzip",
        "float16_plain",
        "float_byte_stream_split",
        "double_byte_stream_split",
        "int32_byte_stream_split",
        "int64_byte_stream_split",
        "flba5_plain",
        "decimal_plain"
    )]
    public void The_files_of_other_writers_give_the_same_cells(string name, params string[] columns)
    {
        byte[] file = File.ReadAllBytes(Repo.Reference($"data/parquet/{name}.parquet"));
        var request = new TableRequest("t", new FileFormat(), [.. columns.Select(column => new WantedColumn(column))]);
        Assert.Equal(Cells(Native(file, request)), Cells(Managed(file, request)));
    }

    [Theory]
    [InlineData("rle_boolean_encoding", "the encoding RLE")]
    [InlineData("hadoop_lz4_compressed", "Hadoop's LZ4")]
    public void The_files_of_other_writers_are_refused_where_they_would_be_misread(string name, string cause)
    {
        byte[] file = File.ReadAllBytes(Repo.Reference($"data/parquet/{name}.parquet"));
        Refused(cause, () => Managed(file));
    }

    private static Written[] EveryType()
    {
        var random = new Random(7);
        var start = new DateTime(1969, 12, 1, 23, 0, 0, DateTimeKind.Utc);
        T? Sometimes<T>(T value)
            where T : struct => random.Next(5) == 0 ? null : value;
        Encoding[] ofWhole = [Encoding.DeltaBinaryPacked, Encoding.ByteStreamSplit];
        Encoding[] ofText = [Encoding.DeltaByteArray, Encoding.DeltaLengthByteArray];
        Written[] whole =
        [
            Of("id", row => row),
            Of("count", _ => Sometimes((short)random.Next(-3, 4))),
            Of("late", row => row < 1_200 ? (int?)null : row),
            Of<long?>("never", _ => null),
            Of("unsigned", row => uint.MaxValue - (uint)row),
            Of("huge", row => ulong.MaxValue - (ulong)row),
            Of("day", row => Sometimes(DateOnly.FromDateTime(start).AddDays(row))),
            Of("utc", row => Sometimes(start.AddHours(7 * row)), LogicalType.Timestamp(true, TimeUnit.Millis)),
            Of("local", row => start.AddHours(7 * row), LogicalType.Timestamp(false, TimeUnit.Micros)),
            Of("nanos", row => new DateTimeNanos(start.AddHours(row)), LogicalType.Timestamp(true, TimeUnit.Nanos)),
            Unscaled("cents", row => row - 99, LogicalType.Decimal(9, 2)),
            Unscaled("wide", row => 1_000_125_000L * (row - 99), LogicalType.Decimal(18, 3)),
        ];
        return
        [
            .. whole.Select(column => column with { Encodings = ofWhole }),
            Of("garage", _ => Sometimes(random.Next(2) == 0)),
            Of("single", _ => Sometimes(random.NextSingle())) with
            {
                Encodings = [Encoding.ByteStreamSplit],
            },
            Of("double", _ => random.NextDouble()) with
            {
                Encodings = [Encoding.ByteStreamSplit],
            },
            Of("half", row => (Half)(0.25 * row), LogicalType.Float16()),
            Of("list", row => new[] { row, row }),
            Of("town", row => row % 11 == 0 ? null : $"Île-{random.Next(row)}") with
            {
                Encodings = ofText,
            },
            Of("blank", row => row % 400 < 390 ? "" : "x") with
            {
                Encodings = ofText,
            },
            Of("amount", row => Sometimes(-12.345m * row), LogicalType.Decimal(29, 3)) with
            {
                Encodings = [Encoding.DeltaByteArray],
            },
            Of("uuid", row => new Guid(row, 1, 2, new byte[8])) with
            {
                Encodings = [Encoding.DeltaByteArray],
            },
            Of("spark", row => Sometimes(new Int96(row, 5_000, 2_460_000 + row))),
        ];
    }

    private static Written Of<T>(string name, Func<int, T> valueOfRow, LogicalType? type = null) =>
        new(new Column<T>(name, type), (writer, rows) =>
        {
            using var values = writer.LogicalWriter<T>();
            values.WriteBatch(rows.Select(valueOfRow).ToArray());
        });

    /// <summary>Decimals that are stored as whole numbers.</summary>
    private static Written Unscaled<T>(string name, Func<int, T> valueOfRow, LogicalType type)
        where T : unmanaged =>
        new(new Column<T>(name, type), (writer, rows) =>
            ((ColumnWriter<T>)writer).WriteBatch([.. rows.Select(valueOfRow)])
        );

    /// <summary>Two row groups, each of many small pages with checksums.</summary>
    private static byte[] Write(
        Written[] columns,
        Action<WriterPropertiesBuilder> choose,
        int rowsInGroup = RowsInGroup
    )
    {
        using var settings = new WriterPropertiesBuilder();
        choose(settings.EnablePageChecksum().DataPagesize(200).WriteBatchSize(203));
        using var properties = settings.Build();
        var bytes = new MemoryStream();
        using var output = new ManagedOutputStream(bytes, leaveOpen: true);
        using var writer = new ParquetFileWriter(output, [.. columns.Select(column => column.Schema)], properties);
        foreach (int firstRow in new[] { 0, rowsInGroup })
        {
            using var group = writer.AppendRowGroup();
            foreach (var column in columns)
                column.Fill(group.NextColumn(), Enumerable.Range(firstRow, rowsInGroup));
        }

        writer.Close();
        return bytes.ToArray();
    }

    private static RawTable Native(byte[] file, TableRequest? request = null)
    {
        using var parquet = new NativeParquetFile(new MemoryStream(file));
        return ParquetTable.Read(parquet, request ?? AllColumns, new Calculation());
    }

    private static RawTable Managed(byte[] file, TableRequest? request = null)
    {
        var calculation = new Calculation();
        using var parquet = new ManagedParquetFile(new MemoryStream(file), calculation.Limits);
        return ParquetTable.Read(parquet, request ?? AllColumns, calculation);
    }

    private static string[][] Cells(RawTable table) =>
        [.. table.Columns.Select(column => Enumerable.Range(0, table.Rows).Select(column.Text).ToArray())];

    private sealed record Written(ParquetSharp.Column Schema, Action<ColumnWriter, IEnumerable<int>> Fill)
    {
        /// <summary>Those that suit it, beside the plain one and a dictionary.</summary>
        public Encoding[] Encodings { get; init; } = [];
    }
}
