using Ratewright.Portfolios;
using Ratewright.Studies.V1;

namespace Ratewright.StudyFiles;

/// <summary>The rating tables in force, which become the rows of the current rate book.</summary>
internal sealed class RateBookFile : Attachment
{
    public override string Key => "rate_book.current.file";

    public override string Step => "rate-book";

    public override string? FileInFolder => "rate-book.csv";

    public override string? FileNamedBy(StudySpec spec) => spec.RateBook?.Current?.File;

    public override void ReadInto(StudySpec spec, Stream content, string name, Calculation calculation)
    {
        var book = spec.RateBook.Current;
        Require.That(book.Rows.Count == 0, "rate_book.current", "give a file or rows, not both");
        var read = RateBookReader.Read(content, name, book.Format, calculation);
        book.Rows.Add(read.Rows);
        book.DecimalComma |= read.DecimalComma;
    }

    public override void ForgetFileIfRead(StudySpec spec)
    {
        if (spec.RateBook?.Current is { Rows.Count: > 0 } book)
            book.File = "";
    }
}
