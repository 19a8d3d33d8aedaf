using Google.Protobuf;
using Grpc.Core;
using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;

namespace Ratewright.WebConsole;

/// <summary>Starts a study from its text, and has the server record that text and the hashes of its files.</summary>
/// <param name="earlier">The study that this one changes, whose portfolio and small files can serve again.</param>
internal sealed class StudyLauncher(Visit visit, Study? earlier)
{
    public const string FileName = "study.yaml";

    /// <summary>A larger rate book or triangle is hashed, and must be chosen again for another run.</summary>
    private const int LargestKeptFile = 1 << 19;

    /// <summary>How long a visitor is kept waiting for an orchestrator that has gone away.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    /// <summary>The files that came with the form.</summary>
    public IReadOnlyList<SourceFile> Sent { get; init; } = [];

    /// <summary>Policies or claims are among them.</summary>
    public bool HasTables { get; init; }

    /// <summary>The tables' columns, which are recorded for the next run's form.</summary>
    public IReadOnlyList<StudyColumn> Columns { get; init; } = earlier is null ? [] : StudyColumn.Of(earlier);

    private IEnumerable<StudyInput> EarlierInputs => earlier?.Source?.Inputs.Skip(1) ?? [];

    /// <summary>Reads a study file without the files that it names.</summary>
    public static StudyFile ReadAlone(string text, Limits limits) =>
        StudyFile.Parse(text, FileName, new AbsentFiles([]), limits).Checked();

    public async Task<(StudyFile File, Submission Submission)> StartAsync(string text)
    {
        string? stored = StoredPortfolioFor(text);
        string? offers = stored is null ? null : await StoredOffersForAsync(text);
        var file = StudyFile.Parse(
            text,
            FileName,
            new SentFiles([.. Sent, .. KeptFiles()]),
            visit.Limits,
            stored,
            offers
        );
        var prepared = await PreparedStudy.OfAsync(file.Checked(), visit.Limits, visit.Cancellation);

        // A study made through the API names no files, and leaves its portfolio's columns to its caller.
        if (stored is not null && file.Spec.Portfolio is not null)
        {
            var request = new GetPortfolioRequest { PortfolioId = stored };
            var portfolio = await visit.Portfolios.GetPortfolioAsync(request, visit.Call);
            Rerun.RequireSamePortfolio(prepared.Spec, earlier!.Spec, portfolio);
        }

        var document = Rerun.TryDocumentOf(text, visit.Limits);
        var runner = new StudyRunner(visit.Portfolios, visit.Studies, visit.Cancellation)
        {
            Patience = Patience,
            OnCreating = (request, digests) =>
            {
                request.ParentStudyId = earlier?.Id ?? "";
                request.Source = new StudySource
                {
                    Text = text,
                    Inputs = { InputsOf(file, digests) },
                    Columns = { Columns.Select(column => column.Recorded(document)) },
                };
            },
        };
        return (file, await runner.SubmitAsync(prepared));
    }

    /// <returns>Null if there is no earlier portfolio to use, or the tables were sent again.</returns>
    private string? StoredPortfolioFor(string text)
    {
        if (earlier is not { PortfolioId.Length: > 0 } || HasTables)
            return null;
        var changed = StudyFile.Parse(text, FileName, new AbsentFiles(Sent), visit.Limits);
        bool namesSentTable = changed.Policies.Concat(changed.Joined).Concat(changed.Claims).Any(Sent.Contains);
        bool dropsPortfolio = changed.Spec.Portfolio is null && earlier.Spec.Portfolio is not null;
        return namesSentTable || dropsPortfolio ? null : earlier.PortfolioId;
    }

    /// <returns>
    /// Null unless the earlier study's offers are still stored, and are those that this one would read.
    /// </returns>
    private async Task<string?> StoredOffersForAsync(string text)
    {
        var changed = StudyFile.Parse(text, FileName, new AbsentFiles(Sent), visit.Limits);
        if (
            changed.Offers.Count == 0
            || changed.Offers.Any(Sent.Contains)
            || earlier!.Spec.Demand is not { OffersId.Length: > 0 } demand
        )
            return null;
        if (!UploadColumns.OfOffers(changed.Spec).Equals(UploadColumns.OfOffers(earlier.Spec)))
            return null;
        try
        {
            return (await visit.Portfolios.GetPortfolioAsync(new() { PortfolioId = demand.OffersId }, visit.Call)).Id;
        }
        catch (RpcException expired) when (expired.StatusCode == StatusCode.NotFound)
        {
            return null;
        }
    }

    /// <summary>The earlier study's small files, unless one of the same name was sent.</summary>
    private IEnumerable<SourceFile> KeptFiles() =>
        EarlierInputs
            .Where(input => !input.Content.IsEmpty && !Sent.Any(file => file.ShortName == input.Name))
            .Select(input => new SourceFile(input.Path, input.Size, () =>
                new MemoryStream(input.Content.ToByteArray())
            ));

    /// <param name="digests">The study file's, then the tables', and then the small files'.</param>
    private List<StudyInput> InputsOf(StudyFile file, IReadOnlyList<FileDigest> digests)
    {
        List<StudyInput> inputs =
        [
            .. digests.Select(digest => new StudyInput
            {
                Name = digest.Name,
                Size = digest.Bytes,
                Sha256 = digest.Sha256,
            }),
        ];
        foreach (var (small, input) in file.SmallFiles.Reverse().Zip(Enumerable.Reverse(inputs)))
        {
            input.Path = small.Name;
            if (small.Bytes > LargestKeptFile)
                continue;
            using var content = small.Open();
            input.Content = ByteString.FromStream(content);
        }

        if (file.StoredPortfolioId is not null)
        {
            var tables = EarlierInputs.Where(input => input.Path.Length == 0);
            inputs.InsertRange(1, [.. tables.ExceptBy(inputs.Select(input => input.Name), input => input.Name)]);
        }

        return inputs;
    }
}
