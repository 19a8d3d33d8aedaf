using Google.Protobuf;
using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Publishing.V1;

namespace Ratewright.Orchestrator;

/// <summary>The rows of the changes that wait for a second person.</summary>
internal static class ProposalTable
{
    private const int MostWaiting = 500;
    private const string Columns = "id, entry, withdrawal, created_at";

    /// <param name="requestId">Empty, or the id under which the same proposal waits only once.</param>
    /// <returns>The proposal with its id.</returns>
    public static async Task<Proposal> AddAsync(Session session, Proposal planned, string requestId)
    {
        var earlier = await session.FirstAsync<Row>(
            $"SELECT {Columns} FROM proposals WHERE request_id = @requestId",
            new { requestId }
        );
        if (earlier is not null)
            return RequireSame(earlier.ToMessage(), planned.Version);
        if (await session.FirstAsync<long>("SELECT COUNT(*) FROM proposals") >= MostWaiting)
            throw new RefusalException(
                StatusCode.ResourceExhausted,
                $"{MostWaiting} proposals wait: decide some first"
            );

        var proposal = new Proposal(planned) { Id = Guid.NewGuid().ToString("N") };
        await session.ExecuteAsync(
            """
            INSERT INTO proposals (id, name, entry, withdrawal, request_id, created_at)
            VALUES (@Id, @Name, @entry, @withdrawal, NULLIF(@requestId, ''), @Now)
            """,
            new
            {
                proposal.Id,
                proposal.Version.Name,
                entry = proposal.Version.ToByteArray(),
                withdrawal = proposal.Withdrawal?.ToByteArray(),
                requestId,
                session.Now,
            }
        );
        return proposal;
    }

    /// <param name="name">Empty for all.</param>
    public static async Task<ListProposalsResponse> ListAsync(Session session, string name, Page page)
    {
        var rows = await session.ListAsync<Row>(
            $"SELECT {Columns} FROM proposals WHERE (@name = '' OR name = @name) AND {Page.Clause}",
            new
            {
                name,
                page.CreatedAt,
                page.Id,
                page.Size,
            }
        );
        return new ListProposalsResponse
        {
            Proposals = { rows.Take(page.Size).Select(row => row.ToMessage()) },
            NextPageToken = page.NextToken(rows, last => (last.CreatedAt, last.Id)),
        };
    }

    /// <exception cref="NotFoundException">No such proposal waits.</exception>
    public static Task<Proposal> FindAsync(Session session, string id) =>
        OneAsync(session, $"SELECT {Columns} FROM proposals WHERE id = @id", id);

    /// <summary>Deletes a proposal, so that only one of two decisions on it counts.</summary>
    /// <exception cref="NotFoundException">No such proposal waits.</exception>
    public static Task<Proposal> TakeAsync(Session session, string id) =>
        OneAsync(session, $"DELETE FROM proposals WHERE id = @id RETURNING {Columns}", id);

    private static async Task<Proposal> OneAsync(Session session, string sql, string id)
    {
        var row = await session.FirstAsync<Row>(sql, new { id = StudyEndpoint.Checked(id, "proposal_id") });
        return row?.ToMessage()
            ?? throw new NotFoundException("proposal_id", $"no proposal {id} waits: it may have been decided already");
    }

    private static Proposal RequireSame(Proposal earlier, TariffVersion retried)
    {
        var atThatTime = retried.Clone();
        atThatTime.Published.Time = earlier.Version.Published.Time;
        return atThatTime.Equals(earlier.Version)
            ? earlier
            : throw new RefusalException(StatusCode.AlreadyExists, "this request_id was used for a different proposal");
    }

    private sealed class Row
    {
        public string Id { get; set; } = "";

        public byte[] Entry { get; set; } = [];

        public long CreatedAt { get; set; }

        public byte[]? Withdrawal { get; set; }

        public Proposal ToMessage() =>
            new()
            {
                Id = Id,
                Version = TariffVersion.Parser.ParseFrom(Entry),
                Withdrawal = Withdrawal is null ? null : WithdrawTariffVersionRequest.Parser.ParseFrom(Withdrawal),
            };
    }
}
