using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using Portfolio = Ratewright.Portfolios.V1.Portfolio;

namespace Ratewright.Orchestrator;

internal sealed class PortfolioEndpoint(
    Database database,
    IBlobStore blobs,
    PortfolioRegister register,
    RunningUploads uploads,
    Collector collector,
    ComputePool compute,
    StudyPolicy policy,
    Limits limits,
    EmbeddedFolder? embedded = null
) : PortfolioService.PortfolioServiceBase
{
    private const int RowsWorthCollecting = 2_000_000;

    public override async Task<Portfolio> UploadPortfolio(
        IAsyncStreamReader<UploadPortfolioRequest> requestStream,
        ServerCallContext context
    )
    {
        var cancellation = context.CancellationToken;
        var header = (await NextAsync(requestStream, cancellation))?.Header;
        Require.That(header is not null, "header", "must be the first message");
        Messages.Check(header);
        if (header.MonitoredTariffId.Length > 0)
            MonitoredColumns.AddTo(header, await TariffBlobs.LoadAsync(blobs, header.MonitoredTariffId, cancellation));
        using var upload = uploads.Start(header.UploadId);
        using var tables = new UploadedTables(header.Spec, limits, upload);
        while (await NextAsync(requestStream, cancellation) is { } part)
            tables.Append(part);

        upload.Stage = UploadStage.Reading;
        var (portfolio, warnings) = await compute.RunAsync(
            calculation => (Read(header, tables, calculation), calculation.Warnings),
            cancellation
        );
        upload.Stage = UploadStage.Storing;
        Telemetry.Rows(portfolio.Exposure.Length);
        ReclaimMemory(portfolio.Exposure.Length);
        return await register.AddAsync(portfolio, SummaryOf(portfolio, warnings), header);
    }

    public override Task<UploadProgress> GetUploadProgress(
        GetUploadProgressRequest request,
        ServerCallContext context
    ) => Task.FromResult(uploads.ProgressOf(request.UploadId));

    public override async Task<Portfolio> GetPortfolio(GetPortfolioRequest request, ServerCallContext context)
    {
        string id = Checked(request.PortfolioId);
        var found = await SelectAsync("WHERE id = @id", new { id }, context);
        return found.FirstOrDefault() ?? throw Absent(id);
    }

    public override async Task<ListPortfoliosResponse> ListPortfolios(
        ListPortfoliosRequest request,
        ServerCallContext context
    )
    {
        var page = Page.Of(request.PageSize, request.PageToken);
        var portfolios = await SelectAsync($"WHERE {Page.Clause}", page, context);
        return new ListPortfoliosResponse
        {
            Portfolios = { portfolios.Take(page.Size) },
            NextPageToken = page.NextToken(portfolios, last =>
                (last.CreateTime.ToDateTimeOffset().ToUnixTimeMilliseconds(), last.Id)
            ),
        };
    }

    public override async Task<Empty> DeletePortfolio(DeletePortfolioRequest request, ServerCallContext context) =>
        await collector.DeletePortfolioAsync(Checked(request.PortfolioId), context.CancellationToken) switch
        {
            PortfolioDeletion.Absent => throw Absent(request.PortfolioId),
            PortfolioDeletion.InUse => throw new RefusalException(
                StatusCode.FailedPrecondition,
                "a study uses the portfolio; delete that study first"
            ),
            _ => new Empty(),
        };

    internal static string Checked(string id) => Path.GetFileName(BlobKeys.PortfolioFolder(id));

    private static Portfolios.Portfolio Read(UploadHeader header, UploadedTables tables, Calculation calculation) =>
        header.Offers is null
            ? PortfolioReader.Read(header, tables.Policies, tables.Claims, calculation)
            : OfferReader.Read(header, tables.Policies, calculation);

    private static Portfolio SummaryOf(Portfolios.Portfolio portfolio, IEnumerable<Warning> warnings)
    {
        var ofLevels = portfolio.Columns.Where(column => column.Levels is not null);
        var ofNumbers = portfolio.Columns.Where(column => column.Numbers is not null);
        return new Portfolio
        {
            Quality = portfolio.Quality,
            LevelColumns = { ofLevels.Select(column => column.Name) },
            NumberColumns = { ofNumbers.Select(column => column.Name) },
            Warnings = { warnings.Select(SharedMapping.ToMessage) },
        };
    }

    private static NotFoundException Absent(string id) => new("portfolio_id", $"there is no portfolio {id}");

    /// <returns>Null once the caller has sent everything.</returns>
    /// <exception cref="RefusalException">
    /// The caller has stalled, and would hold its scratch files for ever.
    /// </exception>
    private async Task<UploadPortfolioRequest?> NextAsync(
        IAsyncStreamReader<UploadPortfolioRequest> parts,
        CancellationToken cancellation
    )
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(policy.UploadStall);
        try
        {
            return await parts.MoveNext(patience.Token) ? parts.Current : null;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new RefusalException(
                StatusCode.DeadlineExceeded,
                $"no part of the upload came for {policy.UploadStall.TotalSeconds} s; "
                    + $"send it again, or raise {Setting.StallSeconds}"
            );
        }
    }

    /// <summary>Reading leaves more garbage than the portfolio's own size, to which the fits would add.</summary>
    /// <remarks>
    /// A full collection pauses every thread. A single command can afford that, and a server that answers quotes
    /// cannot.
    /// </remarks>
    private void ReclaimMemory(int rows)
    {
        if (embedded is { Scratch: true } && rows >= RowsWorthCollecting)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }

    private async Task<List<Portfolio>> SelectAsync(string clause, object values, ServerCallContext context)
    {
        var rows = await database.RunAsync(
            session =>
                session.ListAsync<(byte[] Summary, long CreatedAt)>(
                    $"SELECT summary, created_at FROM portfolios {clause}",
                    values
                ),
            context.CancellationToken
        );
        return rows.ConvertAll(row =>
        {
            var summary = Portfolio.Parser.ParseFrom(row.Summary);
            summary.CreateTime = StudyRow.Time(row.CreatedAt);
            return summary;
        });
    }
}
