using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;

namespace Ratewright.StudyFiles;

/// <summary>A kind of small file that is read into the study before it is sent, since a server opens no path.</summary>
/// <remarks>To add a kind, derive from this class and list it in <see cref="All"/>.</remarks>
internal abstract class Attachment
{
    public static IReadOnlyList<Attachment> All { get; } =
    [new CredibilityFile(), new TriangleFile(), new MonitoredTariffFile(), new RateBookFile()];

    /// <summary>The key that names the file, such as <c>experience.credibility.file</c>.</summary>
    public abstract string Key { get; }

    /// <summary>The step under which the result lists warnings about the file.</summary>
    public abstract string Step { get; }

    /// <summary>The file that is meant when the key names a folder; null if it may not.</summary>
    public virtual string? FileInFolder => null;

    /// <returns>Null or empty if the study names no such file.</returns>
    public abstract string? FileNamedBy(StudySpec spec);

    /// <summary>Puts the file's content into the study.</summary>
    /// <param name="name">The file's name in messages.</param>
    /// <exception cref="InputException">The content is not what the study says.</exception>
    public abstract void ReadInto(StudySpec spec, Stream content, string name, Calculation calculation);

    /// <summary>Stops a study that holds the file's content from naming the file too.</summary>
    public abstract void ForgetFileIfRead(StudySpec spec);

    /// <summary>A column with an empty name is not asked for.</summary>
    protected static TableRequest Request(string name, FileFormat? format, IEnumerable<WantedColumn> columns)
    {
        var named = columns.Where(column => column.Name.Length > 0).DistinctBy(column => column.Name, Level.Equality);
        return new TableRequest(name, format ?? new FileFormat(), [.. named]);
    }

    /// <summary>Reads some columns of a table that must have rows.</summary>
    protected static RawTable ReadTable(
        Stream content,
        string name,
        FileFormat? format,
        IEnumerable<WantedColumn> columns,
        Calculation calculation
    ) => ReadTable(content, Request(name, format, columns), calculation);

    /// <summary>Reads a table that must have rows.</summary>
    protected static RawTable ReadTable(Stream content, TableRequest request, Calculation calculation)
    {
        var table = new TableFile(content).Read(request, calculation);
        Require.That(table.Rows > 0, "", $"{table.Name}: there is no row below the header");
        return table;
    }

    /// <summary>Each row's number, in a column that may lack none.</summary>
    protected static double[] Numbers(RawTable table, string name)
    {
        var column = table[name];
        double[] values = column.ByRow(table.Numbers(column));
        int firstMissing = Array.FindIndex(values, double.IsNaN);
        return firstMissing < 0 ? values : throw table.Fault(column, firstMissing, "is not a number");
    }

    /// <summary>Each row's level.</summary>
    protected static string[] Levels(RawTable table, string name, Calculation calculation) =>
        table[name].ByRow(table.Levels(table[name], calculation));
}
