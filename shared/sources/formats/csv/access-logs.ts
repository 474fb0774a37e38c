import type { Declaration, Standard } from '../../../protocol/reader.ts';

/** A log with no header, whose fields are known by their place. */
interface AccessLog {
  readonly standard: Standard;
  readonly title: string;
  /** Matches the start of a record. */
  readonly record: RegExp;
  /** As many as the oldest records have. AWS adds fields at the end, and asks readers to ignore unknown ones. */
  readonly minFields: number;
  readonly columns: readonly Declaration[];
}

/** `name` is text, `name:int` and `name:double` are numbers, and the type of `name:?` is inferred. */
function columns(list: string): Declaration[] {
  const types: Record<string, string | undefined> = { text: 'VARCHAR', int: 'BIGINT', double: 'DOUBLE' };
  return list.split(/\s+/).map((item) => {
    const [name = '', type = 'text'] = item.split(':');
    return { name, type: types[type] };
  });
}

const TIME = String.raw`\d{4}-\d\d-\d\dT\S+`;
const BRACKETED_TIME = String.raw`\[\d\d/\w{3}/\d{4}:[\d:]{8} [-+]\d{4}\]`;
export const BRACKETED_TIME_FORMAT = '%d/%b/%Y:%H:%M:%S %z';

const FLOW_V2 = `version:int account-id interface-id srcaddr dstaddr srcport:int dstport:int protocol:int packets:int
  bytes:int start:int end:int action log-status`;

/** The names are those of AWS's documentation. A field that it calls `client:port` is `client` here. */
export const ACCESS_LOGS: readonly AccessLog[] = [
  {
    standard: 'alb',
    title: 'Application Load Balancer access log',
    record: new RegExp(String.raw`^(https?|h2|grpcs?|wss?) ${TIME} (\S+ ){10}"`),
    minFields: 13,
    columns: columns(`type time:? elb client target request_processing_time:double target_processing_time:double
      response_processing_time:double elb_status_code:int target_status_code:int received_bytes:int sent_bytes:int
      request user_agent ssl_cipher ssl_protocol target_group_arn trace_id domain_name chosen_cert_arn
      matched_rule_priority:int request_creation_time:? actions_executed redirect_url error_reason target_port_list
      target_status_code_list classification classification_reason conn_trace_id transformed_host transformed_uri
      request_transform_status`),
  },
  {
    standard: 'alb-connections',
    title: 'Application Load Balancer connection log',
    record: new RegExp(String.raw`^${TIME} [\da-f]*[.:][\da-f.:]+ \d+ \d+ (\S+ ){3}"`),
    minFields: 11,
    columns: columns(`time:? client_ip client_port:int listener_port:int tls_protocol tls_cipher
      tls_handshake_latency:double leaf_client_cert_subject leaf_client_cert_validity leaf_client_cert_serial_number
      tls_verify_status conn_trace_id`),
  },
  {
    standard: 'nlb',
    title: 'Network Load Balancer access log',
    record: new RegExp(String.raw`^tls \d\.\d ${TIME} net/`),
    minFields: 12,
    columns: columns(`type version time:? elb listener client destination connection_time:int tls_handshake_time:int
      received_bytes:int sent_bytes:int incoming_tls_alert chosen_cert_arn chosen_cert_serial tls_cipher
      tls_protocol_version tls_named_group domain_name alpn_fe_protocol alpn_be_protocol alpn_client_preference_list
      tls_connection_creation_time:?`),
  },
  {
    standard: 'elb',
    title: 'Classic Load Balancer access log',
    record: new RegExp(String.raw`^${TIME} \S+ \S+:\d+ \S+ ([-\d.]+ ){7}"`),
    minFields: 12,
    columns: columns(`time:? elb client backend request_processing_time:double backend_processing_time:double
      response_processing_time:double elb_status_code:int backend_status_code:int received_bytes:int sent_bytes:int
      request user_agent ssl_cipher ssl_protocol`),
  },
  {
    standard: 's3',
    title: 'S3 server access log',
    record: new RegExp(String.raw`^\S+ \S+ ${BRACKETED_TIME} (\S+ ){3}[A-Z\d]+\.\S+ \S+ ["-]`),
    minFields: 10,
    columns: columns(`bucket_owner bucket time:? remote_ip requester request_id operation key request_uri
      http_status:int error_code bytes_sent:int object_size:int total_time:int turn_around_time:int referer user_agent
      version_id host_id signature_version cipher_suite authentication_type host_header tls_version access_point_arn
      acl_required source_region`),
  },
  {
    standard: 'vpc',
    title: 'VPC flow log',
    record: /^2 \w+ eni-\w+( \S+){11}$/,
    minFields: 14,
    columns: columns(FLOW_V2),
  },
];

/** The fields by which a flow log's header is known. It may have any of them, and others, in any order. */
export const FLOW_FIELDS = columns(`${FLOW_V2} vpc-id subnet-id instance-id tcp-flags:int type pkt-srcaddr pkt-dstaddr
  region az-id sublocation-type sublocation-id pkt-src-aws-service pkt-dst-aws-service flow-direction traffic-path:int
  resource-type tgw-id tgw-attachment-id reject-reason`);

/** Those whose values could mislead: a status may be `000`, and a file may have no range at all. */
export const W3C_FIELDS = columns(`sc-bytes:int sc-status:int cs-bytes:int time-taken:double c-port:int
  time-to-first-byte:double sc-content-len:int sc-range-start:int sc-range-end:int cs-uri-query`);
